import { ThetisError, unsupported } from '@thetis/errors';
import { ProtocolError } from './error-numbers';
import type { SessionHandler } from './handler';
import { decodeText, PayloadReader } from './payload';
import type { Replies } from './replies';

/** What the commands of one logged-in connection share. */
export interface Conversation {
  readonly session: SessionHandler;
  readonly replies: Replies;
  multipleStatements: boolean;
  /** Comes between two statements of a query. Throws if the connection is closing. */
  pause(): Promise<void>;
  quit(): void;
}

type Command = (conversation: Conversation, body: PayloadReader) => Promise<void> | void;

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
    await run((result, signal) =>
      replies.result(
        result,
        { warnings: session.warningCount, moreResults: !last, inTransaction: session.inTransaction },
        signal,
      ),
    );
    if (last) return;
    await conversation.pause();
  }
  throw new ThetisError('empty-query', 'Query was empty');
}

async function initDatabase({ session, replies }: Conversation, body: PayloadReader): Promise<void> {
  await session.useDatabase(decodeText(body.rest(), 'The database name'));
  replies.ok();
}

async function fieldList({ session, replies }: Conversation, body: PayloadReader): Promise<void> {
  const table = decodeText(body.terminated(), 'The table name');
  if (!['', '%'].includes(body.terminated().toString())) throw unsupported('COM_FIELD_LIST with a pattern');
  replies.fieldList(await session.listColumns(table));
}

function processKill({ session, replies }: Conversation, body: PayloadReader): void {
  session.kill(body.int(4));
  replies.ok();
}

function setOption(conversation: Conversation, body: PayloadReader): void {
  const option = body.int(2);
  if (option !== MULTI_STATEMENTS_ON && option !== MULTI_STATEMENTS_OFF) throw unsupported(`COM_SET_OPTION ${option}`);
  conversation.multipleStatements = option === MULTI_STATEMENTS_ON;
  conversation.replies.eof();
}

async function resetConnection({ session, replies }: Conversation): Promise<void> {
  await session.reset();
  replies.ok();
}

function refuse(what: string): Command {
  return () => {
    throw unsupported(what);
  };
}

/** The client reads no reply to such a command, and would take an error for the reply to its next one. */
const unanswered: Command = () => undefined;

const COMMANDS: Readonly<Record<number, Command>> = {
  0x01: (conversation) => conversation.quit(),
  0x02: initDatabase,
  0x03: query,
  0x04: fieldList,
  0x09: ({ session, replies }) => replies.text(session.statistics()),
  0x0c: processKill,
  0x0e: ({ replies }) => replies.ok(), // COM_PING
  0x11: refuse('COM_CHANGE_USER'),
  0x16: refuse('A server-side prepared statement (COM_STMT_PREPARE)'),
  0x17: refuse('A server-side prepared statement (COM_STMT_EXECUTE)'),
  0x18: unanswered, // COM_STMT_SEND_LONG_DATA
  0x19: unanswered, // COM_STMT_CLOSE
  0x1b: setOption,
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
