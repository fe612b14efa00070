import { Readable } from 'node:stream';
import { changeOf, type ColumnStamp } from '@thetis/connector-sql';
import type { Table } from '@thetis/types';
import type { Connection, Submittable } from 'pg';
import { stampsQuery } from './metadata';
import type { RowMender } from './row-mender';

const [COPY_DATA, READY_FOR_QUERY] = [0x64, 0x5a];
/** A message starts with its type, then a length that counts itself. */
const HEADER_BYTES = 5;

/**
 * Runs `COPY … TO STDOUT` and streams its rows. It borrows the socket from `pg`, which would make two objects for each
 * row, and passes every other message on to it. The same request, and so the same transaction, first checks the columns.
 */
export class CopyOut extends Readable implements Submittable {
  private socket?: Readable;
  private partial: Buffer[] = [];
  private missingBytes = 0;

  constructor(
    private readonly sql: string,
    private readonly table: Table,
    private readonly rows: RowMender,
  ) {
    super({ highWaterMark: 64 * 1024 });
  }

  submit(connection: Connection): void {
    const socket = (this.socket = connection.stream);
    const [parse] = socket.listeners('data') as ((bytes: Buffer) => void)[];
    if (!parse) throw new Error('this version of pg does not read its socket as expected');
    const receive = (chunk: Buffer): void => {
      const rest = this.receive(chunk, parse);
      if (this.rows.length > 0 && !this.push(this.rows.take())) socket.pause();
      if (!rest) return;
      this.socket = undefined;
      socket.off('data', receive).on('data', parse).resume();
      parse(rest);
    };
    socket.off('data', parse).on('data', receive);
    connection.query(`${stampsQuery(this.table)}; COPY (${this.sql}) TO STDOUT (FORMAT csv, NULL E'\\\\N')`);
  }

  /** Finishes the message that the last chunk began by itself, so that the rest of this one is not copied. */
  private receive(chunk: Buffer, parse: (message: Buffer) => void): Buffer | undefined {
    let rest = chunk;
    while (this.partial.length > 0 && this.missingBytes < rest.length) {
      const head = rest.subarray(0, this.missingBytes);
      rest = rest.subarray(head.length);
      this.split(head, parse);
    }
    return this.split(rest, parse);
  }

  /** Returns the bytes from the message that ends the statement, once that has come. */
  private split(chunk: Buffer, parse: (message: Buffer) => void): Buffer | undefined {
    this.partial.push(chunk);
    this.missingBytes -= chunk.length;
    if (this.missingBytes > 0) return undefined;
    const input = this.partial.length === 1 ? chunk : Buffer.concat(this.partial);

    let at = 0;
    while (at < input.length) {
      if (input[at] === READY_FOR_QUERY) return input.subarray(at);
      const end = at + HEADER_BYTES > input.length ? at + HEADER_BYTES : at + 1 + input.readUInt32BE(at + 1);
      this.missingBytes = end - input.length;
      if (this.missingBytes > 0) break;
      // The server sends each row as one message.
      if (input[at] === COPY_DATA) this.rows.addRow(input, at + HEADER_BYTES, end);
      else parse(input.subarray(at, end));
      at = end;
    }
    this.partial = at < input.length ? [input.subarray(at)] : [];
    return undefined;
  }

  override _read(): void {
    this.socket?.resume();
  }

  // `pg` calls these on its running statement.
  handleRowDescription(): void {
    // The only row is that of the stamps.
  }

  handleDataRow({ fields: [stamps] }: { fields: [string] }): void {
    const change = changeOf(this.table, JSON.parse(stamps) as ColumnStamp[]);
    if (change) this.destroy(change);
  }

  handleError(error: Error): void {
    this.destroy(error);
  }

  handleCommandComplete(): void {
    // The statement's transaction could still fail.
  }

  handleReadyForQuery(): void {
    this.push(null);
  }
}
