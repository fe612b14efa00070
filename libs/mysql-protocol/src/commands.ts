import { ThetisError, unsupported } from '@thetis/errors';
import { type Command, type Conversation, statusOf } from './conversation';
import { ProtocolError } from './error-numbers';
import { decodeText, PayloadReader } from './payload';
import * as prepared from './prepared/commands';

const MULTI_STATEMENTS_ON = 0;
const MULTI_STATEMENTS_OFF = 1;

async function query(conversation: Conversation, body: PayloadReader): Promise<void> {
  const { session, replies } = conversation;
  for (const { last, run } of session.split(decodeText(body.rest(), 'The statement'))) {
    if (!last && !conversation.multipleStatements) {
      throw new ThetisError(
        'syntax',
        'The query holds several statements, but the client has not enabled multiple statements. None was run',
      );
    }
    await run((result, signal) => replies.result(result, { ...statusOf(session), moreResults: !last }, signal));
    if (last) return;
    await conversation.pause();
  }
  throw new ThetisError('empty-query', 'Query was empty');
}

async function initDatabase({ session, replies }: Conversation, body: PayloadReader): Promise<void> {
  await session.useDatabase(decodeText(body.rest(), 'The database name'));
  replies.ok(statusOf(session));
}

async function fieldList({ session, replies }: Conversation, body: PayloadReader): Promise<void> {
  const table = decodeText(body.terminated(), 'The table name');
  if (!['', '%'].includes(body.terminated().toString())) throw unsupported('COM_FIELD_LIST with a pattern');
  replies.fieldList(await session.listColumns(table), statusOf(session));
}

async function processKill({ session, replies }: Conversation, body: PayloadReader): Promise<void> {
  await session.kill(body.int(4));
  replies.ok(statusOf(session));
}

function setOption(conversation: Conversation, body: PayloadReader): void {
  const option = body.int(2);
  if (option !== MULTI_STATEMENTS_ON && option !== MULTI_STATEMENTS_OFF) throw unsupported(`COM_SET_OPTION ${option}`);
  conversation.multipleStatements = option === MULTI_STATEMENTS_ON;
  conversation.replies.eof(statusOf(conversation.session));
}

async function resetConnection({ session, replies, statements }: Conversation): Promise<void> {
  await statements.closeAll();
  await session.reset();
  replies.ok(statusOf(session));
}

async function changeUser(conversation: Conversation, body: PayloadReader): Promise<void> {
  await conversation.statements.closeAll();
  await conversation.changeUser(body);
  conversation.replies.ok(statusOf(conversation.session));
}

/** For a command that the session runs, which it cannot while a cursor's statement does. */
const alone =
  (command: Command): Command =>
  async (conversation, body) => {
    await conversation.statements.makeWay();
    await command(conversation, body);
  };

const COMMANDS: Readonly<Record<number, Command>> = {
  0x01: (conversation) => conversation.quit(),
  0x02: alone(initDatabase),
  0x03: alone(query),
  0x04: alone(fieldList),
  0x09: ({ session, replies }) => replies.text(session.statistics()),
  0x0c: alone(processKill),
  0x0e: ({ session, replies }) => replies.ok(statusOf(session)), // COM_PING
  0x11: changeUser,
  0x16: alone(prepared.prepare),
  0x17: prepared.execute,
  0x18: prepared.sendLongData,
  0x19: prepared.close,
  0x1a: prepared.reset,
  0x1b: setOption,
  0x1c: prepared.fetch,
  0x1f: resetConnection,
};

export async function runCommand(conversation: Conversation, packet: Buffer): Promise<void> {
  const body = new PayloadReader(packet);
  const code = body.int(1);
  const command = COMMANDS[code];
  if (command === undefined) {
    throw new ProtocolError('unknown-command', `Command 0x${code.toString(16).padStart(2, '0')} is not supported`);
  }
  await command(conversation, body);
}
