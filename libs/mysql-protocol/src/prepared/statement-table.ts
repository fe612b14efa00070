import { ThetisError } from '@thetis/errors';
import { ProtocolError } from '../error-numbers';
import type { Parameter, PreparedStatement } from '../handler';
import type { PayloadReader } from '../payload';
import { ParameterReader } from './parameters';
import type { RowCursor } from './row-cursor';

const MOST_STATEMENTS = 16_382;
const MOST_PARAMETERS = 0xffff;
/** For the texts of one connection's statements, their long data, and the rows of cursors that had to make way. */
const MOST_HELD_MIB = 256;
/** Counted for each piece of long data besides its bytes, so that empty pieces are limited too. */
const PIECE_BYTES = 128;
const LAST_ID = 2 ** 31 - 1;

/** A prepared statement, with what the client has sent for its next execution and what is left of its last. */
export class OpenStatement {
  cursor: RowCursor | undefined;
  private readonly parameters: ParameterReader;
  private longData = new Map<number, Buffer[]>();
  private longDataBytes = 0;
  /** Long data gets no reply, so its fault waits for the execution. */
  private fault: Error | undefined;

  constructor(
    readonly prepared: PreparedStatement,
    private readonly textBytes: number,
  ) {
    this.parameters = new ParameterReader(prepared.parameterCount);
  }

  get heldBytes(): number {
    return this.textBytes + this.longDataBytes + (this.cursor?.heldBytes ?? 0);
  }

  /** `room` is how many more bytes the connection may hold. */
  addLongData(index: number, piece: Buffer, room: number): void {
    const size = piece.length + PIECE_BYTES;
    if (index >= this.prepared.parameterCount) {
      this.fault ??= new ThetisError(
        'invalid-argument',
        `Long data came for parameter ${index + 1}, which is not there`,
      );
    }
    if (size > room) this.fault ??= tooMuchHeld();
    if (this.fault) return;
    const pieces = this.longData.get(index) ?? [];
    this.longData.set(index, pieces);
    pieces.push(piece);
    this.longDataBytes += size;
  }

  /** The values for one execution, which uses up the long data. */
  readParameters(body: PayloadReader): Parameter[] {
    const { longData, fault } = this;
    this.forgetLongData();
    if (fault) throw fault;
    return this.parameters.read(body, longData);
  }

  forgetLongData(): void {
    this.longData = new Map();
    this.longDataBytes = 0;
    this.fault = undefined;
  }

  async closeCursor(): Promise<void> {
    await this.cursor?.close();
    this.cursor = undefined;
  }
}

/** The prepared statements of one connection. */
export class StatementTable {
  private readonly statements = new Map<number, OpenStatement>();
  private lastId = 0;
  /** The cursor whose statement may still be running. */
  private latestCursor: RowCursor | undefined;

  get room(): number {
    let room = MOST_HELD_MIB * 2 ** 20;
    for (const { heldBytes } of this.statements.values()) room -= heldBytes;
    return room;
  }

  add(prepared: PreparedStatement, textBytes: number): number {
    if (prepared.parameterCount > MOST_PARAMETERS) {
      throw new ProtocolError('too-many-parameters', `A statement may have at most ${MOST_PARAMETERS} parameters`);
    }
    if (this.statements.size >= MOST_STATEMENTS) {
      const message = `A connection may keep at most ${MOST_STATEMENTS} prepared statements; close some`;
      throw new ProtocolError('too-many-statements', message);
    }
    if (textBytes > this.room) throw tooMuchHeld();
    do this.lastId = (this.lastId % LAST_ID) + 1;
    while (this.statements.has(this.lastId));
    this.statements.set(this.lastId, new OpenStatement(prepared, textBytes));
    return this.lastId;
  }

  find(id: number): OpenStatement | undefined {
    return this.statements.get(id);
  }

  get(id: number): OpenStatement {
    const statement = this.find(id);
    if (!statement) throw new ProtocolError('unknown-statement', `Unknown prepared statement ${id}`);
    return statement;
  }

  attachCursor(statement: OpenStatement, cursor: RowCursor): void {
    statement.cursor = cursor;
    this.latestCursor = cursor;
  }

  /** A session runs one statement at a time, so this comes before anything else that it is asked. */
  async makeWay(): Promise<void> {
    const cursor = this.latestCursor;
    this.latestCursor = undefined;
    await cursor?.makeWay(this.room + cursor.heldBytes);
  }

  async close(id: number): Promise<void> {
    await this.find(id)?.closeCursor();
    this.statements.delete(id);
  }

  async closeAll(): Promise<void> {
    for (const id of this.statements.keys()) await this.close(id);
  }
}

function tooMuchHeld(): ThetisError {
  const what = 'The prepared statements of a connection, with their long data,';
  return new ThetisError('limit-exceeded', `${what} may take at most ${MOST_HELD_MIB} MiB`);
}
