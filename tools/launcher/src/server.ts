import type { ChildProcess } from 'node:child_process';
import { type Client, type ClientOptions, connect } from './client';
import { endedEarly, type Launched, launchThetis, newTemporaryDirectory, START_TIMEOUT_MS } from './processes';
import { type LoadBody, type LoadReply, streamLoad } from './stream-load';

export interface ThetisOptions {
  /** By default a temporary one, which lasts until `discardServers` or the end of this process. */
  readonly dataDir?: string;
  /** The only `THETIS_*` variables that the server sees. Both ports are free ones unless set here or in `args`. */
  readonly env?: Record<string, string>;
  /** Flags for `thetis start`. */
  readonly args?: readonly string[];
  /** Flags for Node itself. */
  readonly nodeArgs?: readonly string[];
}

export interface ThetisServer {
  readonly mysqlPort: number;
  readonly httpPort: number;
  readonly dataDir: string;
  readonly pid: number;
  readonly process: ChildProcess;
  /** Standard output and standard error so far. */
  output(): string;
  connect(options?: ClientOptions): Promise<Client>;
  streamLoad(database: string, table: string, body: LoadBody, headers?: Record<string, string>): Promise<LoadReply>;
  /** Sends SIGTERM, and resolves to the exit code. */
  stop(): Promise<number | null>;
  kill(): Promise<void>;
  /** Stops this server if it still runs, and starts another on the same directory and on new ports. */
  restart(changes?: Omit<ThetisOptions, 'dataDir'>): Promise<ThetisServer>;
}

const READY_LINE = /Thetis is ready: mysql .* -P (\d+) .*:(\d+)\n/;

/** Runs the built `thetis start`, and resolves when it is ready. */
export async function startThetis(options: ThetisOptions = {}): Promise<ThetisServer> {
  const dataDir = options.dataDir ?? newTemporaryDirectory();
  const launched = launchThetis({
    args: ['start', '--data-dir', dataDir, ...(options.args ?? [])],
    env: { THETIS_MYSQL_PORT: '0', THETIS_HTTP_PORT: '0', ...options.env },
    nodeArgs: options.nodeArgs,
    dataDir,
  });
  const { pid, mysqlPort, httpPort } = await untilReady(launched);
  return {
    mysqlPort,
    httpPort,
    dataDir,
    pid,
    process: launched.child,
    output: launched.output,
    connect: (clientOptions) => connect(mysqlPort, clientOptions),
    streamLoad: (...args) => streamLoad(httpPort, ...args),
    stop: () => launched.end('SIGTERM'),
    async kill() {
      await launched.end('SIGKILL');
    },
    async restart(changes) {
      await launched.end('SIGTERM');
      return startThetis({ ...options, ...changes, dataDir });
    },
  };
}

function untilReady(launched: Launched): Promise<Pick<ThetisServer, 'pid' | 'mysqlPort' | 'httpPort'>> {
  const { child, closed, output } = launched;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => child.kill('SIGKILL'), START_TIMEOUT_MS);
    child.stdout?.on('data', () => {
      const [, mysqlPort, httpPort] = READY_LINE.exec(output()) ?? [];
      if (!mysqlPort || child.pid === undefined) return;
      clearTimeout(timer);
      resolve({ pid: child.pid, mysqlPort: Number(mysqlPort), httpPort: Number(httpPort) });
    });
    void closed.then(() => {
      clearTimeout(timer);
      reject(endedEarly('Thetis', launched));
    });
  });
}
