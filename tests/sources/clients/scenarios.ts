import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { startThetis } from '../../support/thetis-server';
import { SAMPLES, SENT, statement, TEMPLATES } from './samples';

/** What a scenario saw. It throws the client's error if the scenario failed. */
export type Seen = (scenario: string) => unknown;

/**
 * Runs a program in another language against a new server, whose database `shop` has the empty table `samples`.
 * The program reads the port and the samples as JSON, and prints as JSON what each of its scenarios saw.
 */
export async function runScenarios(program: string, args: readonly string[]): Promise<Seen> {
  const server = await startThetis();
  const client = await server.connect();
  await client.rows('CREATE DATABASE shop');
  await client.rows('CREATE DATABASE scratch');
  await client.rows(statement('create', 'shop.samples'));

  // No value may move with the client's zone.
  const env = { ...process.env, TZ: 'America/Lima', PYTHONUTF8: '1', PYTHONDONTWRITEBYTECODE: '1' };
  const running = promisify(execFile)(program, args, { env });
  const kinds = SAMPLES.map(({ kind }) => kind);
  running.child.stdin?.end(JSON.stringify({ port: server.mysqlPort, kinds, rows: SENT, ...TEMPLATES }));
  const outcomes = JSON.parse((await running).stdout) as Record<string, { saw?: unknown; error?: string }>;
  return (scenario) => {
    const { saw, error } = outcomes[scenario] ?? { error: `There is no scenario '${scenario}'` };
    if (error !== undefined) throw new Error(error);
    return saw;
  };
}
