import { randomUUID } from 'node:crypto';
import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { collectRows } from '@thetis/formats';
import { type DataFile, LAKE_PUSHDOWN, type LakeField, type LakeSchema } from '@thetis/lake';
import { openStorage, type Storage } from '@thetis/storage';
import { planOver } from './plans';
import { openWorkers, type Setup } from './workers';

export interface LakeTable {
  readonly matchBy?: LakeSchema['matchBy'];
  readonly fields: readonly LakeField[];
  /** Where they are not the fields. */
  readonly columns?: readonly LakeField[];
  readonly files: readonly DataFile[];
}

interface Asking extends Pick<Setup, 'count' | 'wire'> {
  readonly timeZone?: string;
  readonly signal?: AbortSignal;
  /** Runs ahead of each read. */
  before?(signal: AbortSignal): Promise<unknown>;
}

/** Workers over a folder of files, which another DuckDB writes. Every table of a query is the one given. */
export async function openLake(limits?: Parameters<typeof openWorkers>[0]) {
  const folder = await mkdtemp(join(tmpdir(), 'thetis-lake-'));
  const workers = await openWorkers(limits);
  const writer = await (await DuckDBInstance.create()).connect();
  const local = openStorage({ kind: 'local', properties: {} }, { fileRoots: folder });
  const reads: { location: string; bytes: number }[] = [];

  async function fileAt(location: string, more: Partial<DataFile> = {}): Promise<DataFile> {
    const { size } = await stat(location);
    return {
      location,
      size,
      version: { origin: 'test' },
      format: { kind: 'parquet' },
      constants: {},
      deletes: [],
      ...more,
    };
  }

  return {
    ...workers,
    reads,
    async parquet(query: string, options = '', more?: Partial<DataFile>) {
      const location = join(folder, randomUUID());
      await writer.run(`COPY (${query}) TO '${location}' (FORMAT parquet${options && `, ${options}`})`);
      return fileAt(location, more);
    },
    async put(bytes: Uint8Array | string, more?: Partial<DataFile>) {
      const location = join(folder, randomUUID());
      await writeFile(location, bytes);
      return fileAt(location, more);
    },
    /** Each row as one text. */
    async query(table: LakeTable, sql: string, { timeZone, signal, before, ...setup }: Asking = {}) {
      const { matchBy = 'name', fields, columns = fields, files } = table;
      const schema = { matchBy, fields };
      const storage = {
        identify: (location) => local.identify(location),
        stat: (location, given) => local.stat(location, given),
        async *read(file, given, range) {
          reads.push({ location: file.location, bytes: range ? range.end - range.start : file.size });
          await before?.(given);
          yield* local.read(file, given, range);
        },
      } as Storage;
      const types = Object.fromEntries(columns.map(({ name, type }) => [name, type]));
      const plan = await planOver(types, sql, (setup.count ?? 1) > 1, { pushdown: LAKE_PUSHDOWN, timeZone });
      const connector = () => ({
        storageOf: async () => storage,
        splits: async (request) => ({
          splits: files.map((file) => ({ request, key: file.location, format: 'lake' as const, schema, file })),
        }),
      });
      const rows = await collectRows(workers.execute(plan, { ...setup, connector }, signal));
      return rows.map((row) => row.map(String).join('|'));
    },
    async close() {
      writer.closeSync();
      await workers.close();
      await rm(folder, { recursive: true });
    },
  };
}
