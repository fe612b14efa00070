import type { SessionHandler } from './handler';
import type { PayloadReader } from './payload';
import type { StatementTable } from './prepared/statement-table';
import type { Replies, Status } from './replies';

/** What the commands of one logged-in connection share. */
export interface Conversation {
  readonly session: SessionHandler;
  readonly replies: Replies;
  readonly statements: StatementTable;
  multipleStatements: boolean;
  /** Waits until the client has caught up with its reading. Throws if the connection is closing. */
  pause(): Promise<void>;
  /** Reads the rest of a COM_CHANGE_USER. If it throws, the connection closes after the error. */
  changeUser(body: PayloadReader): Promise<void>;
  quit(): void;
}

export type Command = (conversation: Conversation, body: PayloadReader) => Promise<void> | void;

export function statusOf({ warningCount, inTransaction, autocommit }: SessionHandler): Status {
  return { warnings: warningCount, inTransaction, autocommit };
}
