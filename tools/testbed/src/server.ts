export const HOST = '127.0.0.1';

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** Where a server keeps its files, and as whom it runs. */
export interface Home {
  /** Belongs to the account, and is empty when `initialize` is called. */
  readonly directory: string;
  readonly account: Account;
}

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
}

/** What the test bed must know to run one kind of server. */
export interface Server {
  readonly port: number;
  readonly debianPackage: string;
  /** Runs the server when the test bed is run by root. Without one, root does: so a server can use its cache. */
  readonly systemUser?: string;
  /** `up` without names leaves it out. */
  readonly onlyByName?: boolean;
  /** Asks for a clean stop that does not wait for clients. */
  readonly stopSignal: NodeJS.Signals;
  /** Creates the server's files, once. */
  initialize(home: Home): Promise<void>;
  /** Clears what a killed server has left, and gives the command that runs it in the foreground. */
  prepare(home: Home): Command | Promise<Command>;
  /** Resolves if a client can log in. */
  probe(): Promise<void>;
  /** How to connect, a line each. */
  readonly instructions: readonly string[];
}

export function testbedPort(usual: number): number {
  const offset = process.env.TESTBED_PORT_OFFSET ?? '0';
  if (!/^\d{1,4}$/.test(offset)) throw new Error(`TESTBED_PORT_OFFSET must be from 0 to 9999, not '${offset}'`);
  return usual + Number(offset);
}
