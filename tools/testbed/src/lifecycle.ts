import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, closeSync, existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { accountFor } from './account';
import { recordedProcess, recordProcess } from './process-record';
import { processOptions } from './programs';
import { type ServerName, SERVERS } from './registry';
import { type Home, HOST, type Server } from './server';
import { exclusively, isPortFree } from './sockets';
import { type StateFolder, stateFolder } from './state-folder';

const PATIENCE_MS = 90_000;
const POLL_MS = 100;

/** Resolves when the server answers: to true if this call started it, to false if it was running. */
export function up(name: ServerName): Promise<boolean> {
  const server = SERVERS[name];
  const state = stateFolder(name);
  return exclusively(state.home, async () => {
    const wasRunning = recordedProcess(state.processRecord) !== undefined;
    if (!wasRunning) await start(server, state);
    try {
      await untilReady(server, state);
    } catch (error) {
      if (!wasRunning) await stop(server, state);
      throw error;
    }
    return !wasRunning;
  });
}

/** Resolves to false if the server was not running. Its data stays. */
export function down(name: ServerName): Promise<boolean> {
  const state = stateFolder(name);
  return exclusively(state.home, () => stop(SERVERS[name], state));
}

export function runningProcess(name: ServerName): number | undefined {
  return recordedProcess(stateFolder(name).processRecord);
}

/** Brings the servers up, a group at once, and returns a function that stops those which were not running before. */
export async function borrowServers(...groups: readonly (readonly ServerName[])[]): Promise<() => Promise<void>> {
  const started: ServerName[] = [];
  const giveBack = async (): Promise<void> => {
    await Promise.all(started.map(down));
  };
  const borrow = async (name: ServerName): Promise<void> => {
    if (await up(name)) started.push(name);
  };
  for (const names of groups) {
    const failure = (await Promise.allSettled(names.map(borrow))).find((outcome) => outcome.status === 'rejected');
    if (failure) {
      await giveBack();
      throw failure.reason;
    }
  }
  return giveBack;
}

async function start(server: Server, state: StateFolder): Promise<void> {
  if (!(await isPortFree(HOST, server.port))) {
    throw new Error(`Port ${server.port} is taken by another program; set TESTBED_PORT_OFFSET to move the test bed`);
  }
  const home = { directory: state.home, account: accountFor(server) };
  if (!existsSync(state.initialized) || !existsSync(state.home)) await initialize(server, home, state);

  const { program, args } = await server.prepare(home);
  const log = openSync(state.log, 'w');
  const child = spawn(program, args, { ...processOptions(home), detached: true, stdio: ['ignore', log, log] });
  closeSync(log);
  if (child.pid !== undefined) recordProcess(state.processRecord, child.pid);
  await once(child, 'spawn');
  child.unref();
}

async function initialize(server: Server, home: Home, state: StateFolder): Promise<void> {
  for (const path of [state.initialized, home.directory]) rmSync(path, { recursive: true, force: true });
  mkdirSync(home.directory, { mode: 0o700 });
  chownSync(home.directory, home.account.uid, home.account.gid);
  await server.initialize(home);
  writeFileSync(state.initialized, '');
}

async function untilReady(server: Server, state: StateFolder): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      await server.probe();
      return;
    } catch (error) {
      if (recordedProcess(state.processRecord) === undefined || Date.now() > deadline) {
        const lastLines = readFileSync(state.log, 'utf8').trimEnd().split('\n').slice(-10).join('\n');
        throw new Error(`No login on port ${server.port} (${String(error)}). ${state.log} ends:\n${lastLines}`, {
          cause: error,
        });
      }
      await setTimeout(POLL_MS);
    }
  }
}

async function stop(server: Server, { processRecord }: StateFolder): Promise<boolean> {
  const pid = recordedProcess(processRecord);
  if (pid !== undefined) {
    process.kill(pid, server.stopSignal);
    const deadline = Date.now() + PATIENCE_MS;
    while (recordedProcess(processRecord) !== undefined) {
      if (Date.now() > deadline) process.kill(pid, 'SIGKILL');
      await setTimeout(POLL_MS);
    }
  }
  rmSync(processRecord, { force: true });
  return pid !== undefined;
}
