import type { ThetisError } from '@thetis/errors';
import { NULL_CELL, type RowBatch } from '@thetis/formats';
import { varchar } from '@thetis/types';
import { Capability, ServerStatus } from './capabilities';
import type { Channel } from './channel';
import { columnDefinition } from './column-definition';
import { mysqlErrorOf, type ProtocolError } from './error-numbers';
import type { PreparedStatement, Result, ResultColumn } from './handler';
import { fixedInt, lengthEncodedInt, lengthEncodedText } from './payload';

const OK = 0x00;
const EOF = 0xfe;
const ERR = 0xff;
const MAX_MESSAGE_LENGTH = 4096;
const MAX_WARNING_COUNT = 0xffff;

/** What the packet that ends a reply says of the session. */
export interface Status {
  readonly warnings: number;
  readonly moreResults?: boolean;
  readonly inTransaction: boolean;
  readonly autocommit: boolean;
  readonly cursor?: 'open' | 'ended';
}

const PARAMETER: ResultColumn = { name: '?', type: varchar() };

export function errorPacket({ code, message }: ThetisError | ProtocolError): Buffer {
  const [number, sqlState] = mysqlErrorOf(code);
  const text = message.length > MAX_MESSAGE_LENGTH ? `${message.slice(0, MAX_MESSAGE_LENGTH)}...` : message;
  return Buffer.concat([fixedInt(ERR, 1), fixedInt(number, 2), Buffer.from(`#${sqlState}${text}`)]);
}

function statusFlags({ moreResults, inTransaction, autocommit, cursor }: Status): Buffer {
  const { AUTOCOMMIT, IN_TRANSACTION, MORE_RESULTS_EXISTS, CURSOR_EXISTS, LAST_ROW_SENT } = ServerStatus;
  const ofCursor = cursor === 'open' ? CURSOR_EXISTS : cursor === 'ended' ? LAST_ROW_SENT : 0;
  const ofSession = (autocommit ? AUTOCOMMIT : 0) | (inTransaction ? IN_TRANSACTION : 0);
  return fixedInt(ofSession | (moreResults ? MORE_RESULTS_EXISTS : 0) | ofCursor, 2);
}

function warningCount({ warnings }: Status): Buffer {
  return fixedInt(Math.min(warnings, MAX_WARNING_COUNT), 2);
}

function okPacket(header: number, status: Status, affectedRows = 0, info = ''): Buffer {
  const fields = [fixedInt(header, 1), lengthEncodedInt(affectedRows), lengthEncodedInt(0)];
  fields.push(statusFlags(status), warningCount(status));
  if (info !== '') fields.push(lengthEncodedText(info));
  return Buffer.concat(fields);
}

/** Writes replies in the form that the client asked for. */
export class Replies {
  private readonly deprecateEof: boolean;

  constructor(
    private readonly channel: Channel,
    capabilities: number,
  ) {
    this.deprecateEof = (capabilities & Capability.DEPRECATE_EOF) !== 0;
  }

  ok(status: Status): void {
    this.channel.write(okPacket(OK, status));
  }

  text(text: string): void {
    this.channel.write(Buffer.from(text));
  }

  eof(status: Status): void {
    this.channel.write(
      this.deprecateEof
        ? okPacket(EOF, status)
        : Buffer.concat([fixedInt(EOF, 1), warningCount(status), statusFlags(status)]),
    );
  }

  fieldList(columns: readonly ResultColumn[], status: Status): void {
    const noDefault = fixedInt(NULL_CELL, 1);
    for (const column of columns) this.channel.write(Buffer.concat([columnDefinition(column), noDefault]));
    this.eof(status);
  }

  prepared(id: number, { parameterCount, columns }: PreparedStatement, status: Status): void {
    const counts = [fixedInt(columns.length, 2), fixedInt(parameterCount, 2)];
    this.channel.write(
      Buffer.concat([fixedInt(OK, 1), fixedInt(id, 4), ...counts, fixedInt(0, 1), warningCount(status)]),
    );
    this.definitions(Array<ResultColumn>(parameterCount).fill(PARAMETER), status);
    this.definitions(columns, status);
  }

  rows({ bytes }: RowBatch): void {
    this.channel.writeRows(bytes);
  }

  /** If it throws, the reply so far can be ended with an error packet. */
  async result(result: Result, status: Status, signal: AbortSignal): Promise<void> {
    if (result.kind === 'ok') {
      this.channel.write(okPacket(OK, status, result.affectedRows, result.info));
      return;
    }
    // The columns wait for the first batch, so that a statement that fails early is a plain error.
    let described = false;
    for await (const batch of result.batches) {
      if (!described) this.describe(result.columns, status);
      described = true;
      this.rows(batch);
      await this.channel.keepPace(signal);
    }
    if (!described) this.describe(result.columns, status);
    this.eof(status);
  }

  describe(columns: readonly ResultColumn[], status: Status): void {
    this.channel.write(lengthEncodedInt(columns.length));
    this.definitions(columns, status);
  }

  /** A client that has done away with the packet after them still needs it to learn of a cursor. */
  private definitions(columns: readonly ResultColumn[], status: Status): void {
    for (const column of columns) this.channel.write(columnDefinition(column));
    if (columns.length > 0 && (!this.deprecateEof || status.cursor)) this.eof(status);
  }
}
