import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import type { ThetisServer } from '@thetis/launcher';
import { POSTGRESQL } from '@thetis/testbed';

/** A client program that prints one statement's rows, a line each, with tabs between the cells. */
export interface ClientCommand {
  readonly program: string;
  readonly args: readonly string[];
  readonly env?: Record<string, string>;
}

export function mysql({ mysqlPort }: ThetisServer, sql: string): ClientCommand {
  const login = ['-h', '127.0.0.1', '-P', String(mysqlPort), '-u', 'root'];
  return {
    program: 'mysql',
    args: ['--no-defaults', ...login, '--quick', '--batch', '--skip-column-names', '-e', sql],
  };
}

export function psqlCopy(database: string, source: string): ClientCommand {
  const { host, port, user, password } = POSTGRESQL.login;
  const login = ['-h', host, '-p', String(port), '-U', user, '-d', database];
  const args = ['--no-psqlrc', ...login, '-c', `COPY ${source} TO STDOUT`];
  return { program: 'psql', args, env: { PGPASSWORD: password } };
}

/** The output goes straight to /dev/null. */
export async function discardOutput(command: ClientCommand): Promise<undefined> {
  const { program, args, env } = command;
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'ignore', 'inherit'] });
  await succeeded(child);
}

export async function readOutput<T>(command: ClientCommand, read: (output: Readable) => Promise<T>): Promise<T> {
  const { program, args, env } = command;
  const child = spawn(program, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'pipe', 'inherit'] });
  const [result] = await Promise.all([read(child.stdout), succeeded(child)]);
  return result;
}

async function succeeded(child: ChildProcess): Promise<void> {
  await once(child, 'close');
  if (child.exitCode !== 0) throw new Error(`${child.spawnfile} failed`);
}
