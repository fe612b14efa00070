import type { RowBatch } from '@thetis/formats';
import { type Conversation, statusOf } from '../conversation';
import { ProtocolError } from '../error-numbers';
import type { Deliver, Parameter, Result } from '../handler';
import { decodeText, type PayloadReader } from '../payload';
import { binaryEncoder } from './binary-rows';
import { RowCursor } from './row-cursor';
import type { OpenStatement } from './statement-table';

const READ_ONLY_CURSOR = 1;

export async function prepare({ session, replies, statements }: Conversation, body: PayloadReader): Promise<void> {
  const text = body.rest();
  const prepared = await session.prepare(decodeText(text, 'The statement'));
  replies.prepared(statements.add(prepared, text.length), prepared, statusOf(session));
}

export async function execute(conversation: Conversation, body: PayloadReader): Promise<void> {
  const { session, replies, statements } = conversation;
  const statement = statements.get(body.int(4));
  await statement.closeCursor();
  await statements.makeWay();
  const wantsCursor = (body.int(1) & READ_ONLY_CURSOR) !== 0;
  body.int(4); // An iteration count, always 1.
  const parameters = statement.readParameters(body);
  if (wantsCursor) return openCursor(conversation, statement, parameters);
  await statement.prepared.run(parameters, (result, signal) =>
    replies.result(inBinary(result), statusOf(session), signal),
  );
}

function inBinary(result: Result): Result {
  if (result.kind === 'ok') return result;
  const { columns, batches } = result;
  const encode = binaryEncoder(columns);
  async function* encoded(): AsyncGenerator<RowBatch> {
    for await (const batch of batches) if (batch.rowCount > 0) yield encode(batch);
  }
  return { ...result, batches: encoded() };
}

/** Resolves when the reply is written. A statement with rows then goes on, as the client fetches them. */
function openCursor(conversation: Conversation, statement: OpenStatement, parameters: Parameter[]): Promise<void> {
  const { session, replies, statements } = conversation;
  const cursor = new RowCursor();
  return new Promise((resolve, reject) => {
    const deliver: Deliver = (plain, signal) => {
      const result = inBinary(plain);
      if (result.kind === 'ok') return replies.result(result, statusOf(session), signal);
      return cursor.fill(result.batches, signal, () => {
        statements.attachCursor(statement, cursor);
        replies.describe(result.columns, { ...statusOf(session), cursor: 'open' });
        resolve();
      });
    };
    statement.prepared.run(parameters, deliver).then(
      () => {
        cursor.end({});
        resolve();
      },
      (failure: unknown) => {
        cursor.end({ failure });
        reject(failure);
      },
    );
  });
}

export async function fetch(conversation: Conversation, body: PayloadReader): Promise<void> {
  const { session, replies, statements } = conversation;
  const id = body.int(4);
  const statement = statements.get(id);
  const { cursor } = statement;
  if (!cursor) throw new ProtocolError('no-cursor', `Prepared statement ${id} has no open cursor`);
  for (let wanted = body.int(4); wanted > 0;) {
    const batch = await cursor.take(wanted);
    if (!batch) break;
    wanted -= batch.rowCount;
    replies.rows(batch);
    await conversation.pause();
  }
  const isOpen = await cursor.hasRows();
  if (!isOpen) await statement.closeCursor();
  replies.eof({ ...statusOf(session), cursor: isOpen ? 'open' : 'ended' });
}

/** The client reads no reply to this or to `close`, and would take an error for the reply to its next command. */
export function sendLongData({ statements }: Conversation, body: PayloadReader): void {
  if (body.remaining < 6) return;
  statements.find(body.int(4))?.addLongData(body.int(2), body.rest(), statements.room);
}

export async function close({ statements }: Conversation, body: PayloadReader): Promise<void> {
  if (body.remaining >= 4) await statements.close(body.int(4));
}

export async function reset({ session, replies, statements }: Conversation, body: PayloadReader): Promise<void> {
  const statement = statements.get(body.int(4));
  statement.forgetLongData();
  await statement.closeCursor();
  replies.ok(statusOf(session));
}
