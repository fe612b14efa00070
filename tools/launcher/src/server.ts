import { type ChildProcess, spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Client, type ClientOptions, connect } from './client';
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

const BIN = join(import.meta.dirname, '../../../bin/thetis.js');
const ORPHAN_GUARD = join(import.meta.dirname, 'orphan-guard.cjs');
const READY_LINE = /Thetis is ready: mysql .* -P (\d+) .*:(\d+)\n/;
const START_TIMEOUT_MS = 90_000;

const running = new Map<ChildProcess, Promise<unknown>>();
const temporaryDirectories = new Set<string>();

process.on('exit', () => {
  killAll();
  removeTemporaryDirectories();
});

/** Runs the built `thetis start`, and resolves when it is ready. */
export async function startThetis(options: ThetisOptions = {}): Promise<ThetisServer> {
  const dataDir = options.dataDir ?? newTemporaryDirectory();
  const child = spawnServer(dataDir, options);
  const closed = new Promise<number | null>((resolve) => child.on('close', resolve));
  running.set(child, closed);
  void closed.then(() => running.delete(child));

  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding('utf8').on('data', (text: string) => (output += text));
  }
  const { pid, mysqlPort, httpPort } = await untilReady(child, () => output);

  const end = (signal: NodeJS.Signals): Promise<number | null> => {
    child.kill(signal);
    return closed;
  };
  return {
    mysqlPort,
    httpPort,
    dataDir,
    pid,
    process: child,
    output: () => output,
    connect: (clientOptions) => connect(mysqlPort, clientOptions),
    streamLoad: (...args) => streamLoad(httpPort, ...args),
    stop: () => end('SIGTERM'),
    async kill() {
      await end('SIGKILL');
    },
    async restart(changes) {
      await end('SIGTERM');
      return startThetis({ ...options, ...changes, dataDir });
    },
  };
}

/** Kills the servers that this process has started, and removes their temporary directories. */
export async function discardServers(): Promise<void> {
  killAll();
  await Promise.all(running.values());
  removeTemporaryDirectories();
}

function spawnServer(dataDir: string, { env, args = [], nodeArgs = [] }: ThetisOptions): ChildProcess {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('THETIS_'));
  const command = ['--require', ORPHAN_GUARD, ...nodeArgs, BIN, 'start', '--data-dir', dataDir, ...args];
  return spawn(process.execPath, command, {
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    env: {
      ...Object.fromEntries(inherited),
      LAUNCHER_TEMPORARY_DIR: temporaryDirectories.has(dataDir) ? dataDir : '',
      THETIS_MYSQL_PORT: '0',
      THETIS_HTTP_PORT: '0',
      ...env,
    },
  });
}

function untilReady(
  child: ChildProcess,
  output: () => string,
): Promise<Pick<ThetisServer, 'pid' | 'mysqlPort' | 'httpPort'>> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => child.kill('SIGKILL'), START_TIMEOUT_MS);
    child.stdout?.on('data', () => {
      const [, mysqlPort, httpPort] = READY_LINE.exec(output()) ?? [];
      if (!mysqlPort || child.pid === undefined) return;
      clearTimeout(timer);
      resolve({ pid: child.pid, mysqlPort: Number(mysqlPort), httpPort: Number(httpPort) });
    });
    child.on('error', reject).on('close', (code, signal) => {
      clearTimeout(timer);
      reject(new Error(`Thetis ended (${signal ?? `exit code ${String(code)}`}) before it was ready:\n${output()}`));
    });
  });
}

function newTemporaryDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), 'thetis-'));
  temporaryDirectories.add(directory);
  return directory;
}

function killAll(): void {
  for (const child of running.keys()) child.kill('SIGKILL');
}

function removeTemporaryDirectories(): void {
  for (const directory of temporaryDirectories) rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
  temporaryDirectories.clear();
}
