import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { readParquetFooter } from '@thetis/file-cache';
import { ByteSink, writeStruct } from '@thetis/formats';
import { afterAll, expect, it } from 'vitest';
import { storedField } from './stored-field';

const folder = mkdtempSync(join(tmpdir(), 'thetis-schemas-'));
const duckdb = await (await DuckDBInstance.create()).connect();
afterAll(() => rmSync(folder, { recursive: true }));

const [REQUIRED, OPTIONAL, REPEATED] = [0, 1, 2];
const [MAP, MAP_KEY_VALUE, LIST] = [1, 2, 3];
const int = (name, repetition = OPTIONAL) => [{ 1: 1, 3: repetition, 4: name }];
const group = (name, repetition, members, converted?) => [
  { 3: repetition, 4: name, 5: members.length, 6: converted },
  ...members.flat(),
];
const list = (repeated, name = 'c') => group(name, OPTIONAL, [repeated], LIST);
const entries = (converted?) => group('map', REPEATED, [int('key', REQUIRED), int('value')], converted);

/** A file of no rows. */
function fileWith(column) {
  const footer = new ByteSink();
  writeStruct(footer, { 1: 1, 2: { list: [{ 4: 'schema', 5: 1 }, ...column] }, 3: { i64: 0 }, 4: { list: [] } });
  footer.append(Uint32Array.of(footer.length));
  return Buffer.concat([Buffer.from('PAR1'), footer.view(), Buffer.from('PAR1')]);
}

/** With `asEngine`, a bare struct is its member. */
function spelled(field, asEngine) {
  if (field.kind === 'scalar') return 'INTEGER';
  const members = field.members.map((member) => spelled(member, asEngine));
  if (field.bare && asEngine) return members[0];
  if (field.kind === 'array') return `${members[0]}[]`;
  if (field.kind === 'map') return `MAP(${members.join(', ')})`;
  return `STRUCT(${members.map((member, at) => `${field.members[at].name} ${member}`).join(', ')})`;
}

// The meanings are those of the rules for backward compatibility in Parquet's LogicalTypes.md.
it.each([
  ['INTEGER[]', list(group('bag', REPEATED, [int('array_element')]))],
  ['INTEGER[]', list(int('array', REPEATED))],
  ['INTEGER[]', int('c', REPEATED)],
  ['STRUCT(a INTEGER, b INTEGER)[]', list(group('element', REPEATED, [int('a'), int('b')]))],
  ['STRUCT(a INTEGER)[]', list(group('array', REPEATED, [int('a')]))],
  ['STRUCT(a INTEGER)[]', list(group('c_tuple', REPEATED, [int('a')]))],
  ['STRUCT(a INTEGER)[]', list(group('list', REPEATED, [group('element', OPTIONAL, [int('a')])]))],
  ['STRUCT(a INTEGER)[]', group('c', REPEATED, [int('a')])],
  ['STRUCT(a INTEGER[])[]', list(group('element', REPEATED, [int('a', REPEATED)]))],
  ['INTEGER[][]', list(group('array', REPEATED, [int('array', REPEATED)], LIST))],
  ['STRUCT(a INTEGER[])', group('c', OPTIONAL, [int('a', REPEATED)])],
  ['MAP(INTEGER, INTEGER)', group('c', OPTIONAL, [entries()], MAP)],
  ['MAP(INTEGER, INTEGER)', group('c', OPTIONAL, [entries(MAP_KEY_VALUE)], MAP)],
  ['MAP(INTEGER, INTEGER)[]', list(group('array', REPEATED, [entries(MAP_KEY_VALUE)], MAP))],
])('finds %s in layout %#, and knows how the engine gives it', async (meaning, column) => {
  const bytes = fileWith(column);
  const read = async ({ start, end }) => bytes.subarray(start, end);
  const { columns } = await readParquetFooter({ location: 'f', size: bytes.length, read });
  const field = storedField(columns[0]);
  const path = join(folder, 'file');
  writeFileSync(path, bytes);
  const [[, type]] = (await duckdb.runAndReadAll(`DESCRIBE FROM read_parquet('${path}')`)).getRows();
  expect([spelled(field, false), spelled(field, true)]).toEqual([meaning, type]);
});
