import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { afterAll } from 'vitest';
import { describeOrc, type OrcSource, transcodeOrc } from '../src';

const folder = mkdtempSync(join(tmpdir(), 'thetis-orc-'));
const engine = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
afterAll(() => rmSync(folder, { recursive: true }));

export const testFile = (name: string) => readFileSync(join(import.meta.dirname, 'files', name));

/** It notes the ranges that are read. */
export function sourceOf(bytes: Uint8Array) {
  const reads: [offset: number, length: number][] = [];
  const read = async (offset: number, length: number) => {
    if (offset < 0 || length < 0 || offset + length > bytes.length)
      throw new RangeError(`No ${length} bytes at ${offset}`);
    reads.push([offset, length]);
    return bytes.subarray(offset, offset + length);
  };
  return { name: "'a.orc'", size: bytes.length, read, reads };
}

export interface Choice {
  columns?: string[];
  stripes?: number[];
  signal?: AbortSignal;
}

export async function toParquet(
  source: OrcSource,
  { columns, stripes, signal = new AbortController().signal }: Choice = {},
) {
  const file = await describeOrc(source);
  const reading = {
    file,
    fields: columns?.map((column) => file.fields.find(({ name }) => name === column)!) ?? file.fields,
    stripes: stripes?.map((index) => file.stripes[index]!) ?? file.stripes,
  };
  const pieces = [];
  for await (const piece of transcodeOrc(source, reading, signal)) pieces.push(piece);
  return Buffer.concat(pieces);
}

/** `$file` in the query stands for the file. */
export async function askEngine(parquet: Uint8Array, query = 'FROM $file') {
  const path = join(folder, `${randomUUID()}.parquet`);
  await writeFile(path, parquet);
  try {
    return (await engine.runAndReadAll(query.replaceAll('$file', `'${path}'`))).getRowObjectsJson();
  } finally {
    rmSync(path);
  }
}

export const rowsOf = async (name: string, choice?: Choice, query?: string) =>
  askEngine(await toParquet(sourceOf(testFile(name)), choice), query);
