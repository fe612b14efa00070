import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from '@thetis/testbed';

/** A process that ends no later than `discardServers`, or than this one. */
export interface Launched {
  readonly child: ChildProcess;
  /** Resolves to the exit code. */
  readonly closed: Promise<number | null>;
  /** Standard output and standard error so far. */
  readonly output: () => string;
  readonly isRunning: () => boolean;
  /** Sends the signal, and resolves to the exit code. */
  readonly end: (signal: NodeJS.Signals) => Promise<number | null>;
}

export interface ThetisCommand {
  readonly args: readonly string[];
  /** The only `THETIS_*` variables that the process sees. */
  readonly env: Record<string, string | undefined>;
  readonly nodeArgs?: readonly string[] | undefined;
  readonly dataDir: string;
}

export const START_TIMEOUT_MS = 90_000;

const BIN = join(import.meta.dirname, '../../../bin/thetis.js');
const ORPHAN_GUARD = join(import.meta.dirname, 'orphan-guard.cjs');

const running = new Set<Launched>();
const temporaryDirectories = new Set<string>();
const removals: (() => Promise<void>)[] = [];

process.on('exit', () => {
  for (const { child } of running) child.kill('SIGKILL');
  removeTemporaryDirectories();
});

function launch(program: string, args: readonly string[], options: SpawnOptions): Launched {
  const child = spawn(program, args, options);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.setEncoding('utf8').on('data', (text: string) => (output += text));
  }
  child.on('error', (error) => (output += `${error.message}\n`));
  const closed = new Promise<number | null>((resolve) => {
    child.on('close', (code) => {
      running.delete(launched);
      resolve(code);
    });
  });
  const launched: Launched = {
    child,
    closed,
    output: () => output,
    isRunning: () => running.has(launched),
    end(signal) {
      child.kill(signal);
      return closed;
    },
  };
  running.add(launched);
  return launched;
}

/** Runs a program that ends with this process, even if this is killed outright. It needs Linux. */
export function launchTied({ program, args }: Command, options: SpawnOptions): Launched {
  return launch('setpriv', ['--pdeathsig', 'KILL', program, ...args], options);
}

/** Runs the built `thetis`. */
export function launchThetis({ args, env, nodeArgs = [], dataDir }: ThetisCommand): Launched {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('THETIS_'));
  return launch(process.execPath, ['--require', ORPHAN_GUARD, ...nodeArgs, BIN, ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    env: {
      ...Object.fromEntries(inherited),
      LAUNCHER_TEMPORARY_DIR: [...temporaryDirectories].find((root) => dataDir.startsWith(root)) ?? '',
      ...env,
    },
  });
}

export function endedEarly(name: string, { child, output }: Launched): Error {
  const cause = child.signalCode ?? `exit code ${String(child.exitCode)}`;
  return new Error(`${name} ended (${cause}) before it was ready:\n${output()}`);
}

export function newTemporaryDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), 'thetis-'));
  temporaryDirectories.add(directory);
  return directory;
}

export function onDiscard(remove: () => Promise<void>): void {
  removals.push(remove);
}

/** Kills the servers that this process has started, and removes their temporary directories and databases. */
export async function discardServers(): Promise<void> {
  await Promise.all([...running].map(({ end }) => end('SIGKILL')));
  removeTemporaryDirectories();
  await Promise.all(removals.splice(0).map((remove) => remove()));
}

function removeTemporaryDirectories(): void {
  for (const directory of temporaryDirectories) rmSync(directory, { recursive: true, force: true, maxRetries: 5 });
  temporaryDirectories.clear();
}
