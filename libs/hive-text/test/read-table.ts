import { mkdtempSync, rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { DuckDBInstance, DuckDBTimestampTZValue } from '@duckdb/node-api';
import { arrayOf, datetime, decimal, mapOf, structOf, VARBINARY } from '@thetis/types';
import { afterAll } from 'vitest';
import { inSessionZone, sparkFormatOf, textFormatOf, transcodeText } from '../src';

export const LAZY = 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe';
export const MULTI = 'org.apache.hadoop.hive.serde2.MultiDelimitSerDe';
export const OPEN_CSV = 'org.apache.hadoop.hive.serde2.OpenCSVSerde';
export const JSON_SERDE = 'org.apache.hive.hcatalog.data.JsonSerDe';
export const OPENX = 'org.openx.data.jsonserde.JsonSerDe';
export const TEXT_INPUT = 'org.apache.hadoop.mapred.TextInputFormat';

const folder = mkdtempSync(join(tmpdir(), 'thetis-hive-text-'));
const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
let fileCount = 0;
afterAll(() => rmSync(folder, { recursive: true }));

/** Of a type as Hive spells it. */
function typeOf(tokens) {
  const word = tokens.shift();
  if (word === 'array') return arrayOf(typeOf(tokens));
  if (word === 'map') return mapOf(typeOf(tokens), typeOf(tokens));
  if (word === 'decimal') return decimal(Number(tokens.shift()), Number(tokens.shift()));
  if (word.endsWith('char')) return { kind: word, length: Number(tokens.shift()) };
  if (word !== 'struct') return { timestamp: datetime(6), binary: VARBINARY }[word] ?? { kind: word };
  const fields = [];
  while (tokens[0]?.endsWith(':')) fields.push({ name: tokens.shift().slice(0, -1), type: typeOf(tokens) });
  return structOf(fields);
}

function shown(value) {
  if (value === null) return null;
  if (value.bytes) return Buffer.from(value.bytes).toString('hex');
  if (value.items) return value.items.map(shown);
  if (Array.isArray(value.entries)) return value.entries.map((entry) => [shown(entry.key), shown(entry.value)]);
  if (value.entries) return Object.values(value.entries).map(shown);
  if (value instanceof DuckDBTimestampTZValue) return new Date(Number(value.micros / 1000n)).toISOString();
  return String(value);
}

/**
 * The rows that DuckDB reads from a transcoded file. Columns are `a`, `b`, … unless named. A value is text, bytes are
 * hexadecimal, and an array, a struct, a map and its entries are arrays.
 */
export async function readTable(table, content) {
  const { serde = LAZY, types, names = 'abcdefghijklmnopqrstuvwxyz', parameters = {}, location = 'part-0' } = table;
  const fields = types.map((type, index) => ({
    name: names[index],
    type: typeOf(type.match(/\w+:?/g)),
    ...(type.endsWith('zone') && { instant: true }),
  }));
  const format = table.spark
    ? inSessionZone(sparkFormatOf(table.spark, parameters, fields), 'America/New_York')
    : textFormatOf(serde, TEXT_INPUT, parameters);
  const wanted = table.wanted ?? types.map((_, index) => index);
  const chunks = Readable.from([content].flat().map((chunk) => Buffer.from(chunk)));
  const path = join(folder, `${++fileCount}.parquet`);
  await writeFile(path, transcodeText({ location, format, fields, wanted }, chunks, new AbortController().signal));
  const result = await connection.runAndReadAll(`FROM read_parquet('${path}')`);
  return result.getRows().map((row) => row.map(shown));
}

/** Each of `cases` is a line and the value of its one column. Gives the same pairs, as they are read. */
export async function readCases(table, cases, lineOf = (text) => text) {
  const rows = await readTable(table, cases.map(([text]) => `${lineOf(text)}\n`).join(''));
  return rows.map(([value], index) => [cases[index]?.[0], value]);
}
