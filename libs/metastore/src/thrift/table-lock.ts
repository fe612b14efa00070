import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { OutcomeUnknown, ThetisError } from '@thetis/errors';
import { list, type Struct, struct, TYPE } from './binary-protocol';
import { asItems, asLong, asStruct, asText } from './structs';
import type { ThriftClient } from './thrift-client';

const EXCLUSIVE = 3;
const TABLE_LEVEL = 2;
const [ACQUIRED, WAITING] = [1, 2];
/** As Iceberg's own client waits. */
const WAIT_MS = 3 * 60_000;
const HEARTBEAT_MS = 30_000;
const RELEASE_MS = 10_000;

interface LockedTable {
  readonly database: string;
  readonly name: string;
  readonly user: string;
}

/** Runs `work` under the lock that Iceberg's writers take. Its argument throws unless the lock is still held. */
export async function withTableLock<T>(
  client: ThriftClient,
  table: LockedTable,
  work: (confirm: () => Promise<unknown>) => Promise<T>,
  signal: AbortSignal,
): Promise<T> {
  const requested = await request(client, table, signal);
  const id = asLong(requested.get(1));
  const beat = (): Promise<unknown> => client.read('heartbeat', { 1: struct({ 1: id, 2: 0n }) }, signal);
  const heart = setInterval(() => void beat().catch(() => undefined), HEARTBEAT_MS);
  try {
    const deadline = Date.now() + WAIT_MS;
    let state = requested.get(2);
    for (let pause = 20; state === WAITING && Date.now() < deadline; pause = Math.min(pause * 1.5, 2000)) {
      await sleep(pause, undefined, { signal }).catch(() => signal.throwIfAborted());
      state = asStruct(await client.read('check_lock', { 1: struct({ 1: id }) }, signal)).get(2);
    }
    if (state !== ACQUIRED) {
      const message = `Table '${table.database}.${table.name}' stayed locked in the metastore by another writer`;
      throw new ThetisError('timeout', message);
    }
    return await work(beat);
  } finally {
    clearInterval(heart);
    await release(client, id);
  }
}

async function request(client: ThriftClient, table: LockedTable, signal: AbortSignal): Promise<Struct> {
  const agent = `Thetis-${randomUUID()}`;
  const component = struct({ 1: EXCLUSIVE, 2: TABLE_LEVEL, 3: table.database, 4: table.name });
  const lock = struct({ 1: list(TYPE.struct, [component]), 3: table.user, 4: hostname(), 5: agent });
  try {
    signal.throwIfAborted();
    // The answer is awaited even by a cancelled statement: a lock whose id is lost would hold up every writer.
    return asStruct(await client.change('lock', { 1: lock }, new AbortController().signal));
  } catch (error) {
    if (!(error instanceof OutcomeUnknown)) throw error;
    const filter = struct({ 1: table.database, 2: table.name });
    const shown = await client
      .read('show_locks', { 1: filter }, AbortSignal.timeout(RELEASE_MS))
      .catch(() => undefined);
    for (const held of asItems(asStruct(shown).get(1)).map(asStruct)) {
      if (asText(held.get(13)) === agent) await release(client, asLong(held.get(1)));
    }
    // Whatever became of the lock, the table is unchanged.
    throw new ThetisError('source-failed', error.message, { cause: error });
  }
}

/** A lock that cannot be released expires in the metastore. */
async function release(client: ThriftClient, id: bigint): Promise<void> {
  await client.read('unlock', { 1: struct({ 1: id }) }, AbortSignal.timeout(RELEASE_MS)).catch(() => undefined);
}
