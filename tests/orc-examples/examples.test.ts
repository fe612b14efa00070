import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'lossless-json';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Client, startThetis } from '../support/thetis-server';

/** The `examples` folder of Apache ORC's source, or a part of it. It is not ours to commit. */
const FOLDER = process.env.THETIS_ORC_EXAMPLES;
if (!FOLDER) throw new Error("Set THETIS_ORC_EXAMPLES to the folder `examples` of Apache ORC's source");
const NAMES = readdirSync(join(FOLDER, 'expected')).map((name) => name.replace('.jsn.gz', ''));

/** Files with no expected rows of their own, which PyArrow reads as it does another. */
const TWINS = { 'TestVectorOrcFile.testLz4': ['TestVectorOrcFile.testZstd.0.12'] };

const withoutZeros = (text: string) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text);
const parseJson = (text: string) => parse(text, null, withoutZeros);

/** A value of the expected rows, in which numbers are text, as Thetis has it. */
function expectedValue(value, type: string) {
  if (value === null) return null;
  if (type === 'boolean') return value ? '1' : '0';
  if (type.startsWith('datetime')) return withoutZeros(value.slice(0, 26));
  if (type.startsWith('map')) return Object.fromEntries(value.map((entry) => [entry.key, entry.value]));
  return type === 'text' && Array.isArray(value) ? Buffer.from(value.map(Number)).toString() : value;
}

function readValue(text: string | null, type: string) {
  if (text === null) return null;
  if (/^(array|map|struct)/.test(type)) return parseJson(text);
  return /^(decimal|datetime)/.test(type) ? withoutZeros(text) : text;
}

describe("Apache ORC's examples", () => {
  let client: Client;
  beforeAll(async () => {
    client = await (await startThetis({ env: { THETIS_FILE_ROOTS: realpathSync(FOLDER) } })).connect();
  });

  test.each(NAMES.flatMap((name) => [name, ...(TWINS[name] ?? [])].map((file) => [file, name])))(
    '%s gives its expected rows',
    async (fileName, name) => {
      const lines = gunzipSync(readFileSync(join(FOLDER, 'expected', `${name}.jsn.gz`)))
        .toString()
        .split('\n');
      const file = `local("file_path" = "${fileName}.orc")`;
      const columns = (await client.rows(`DESC FUNCTION ${file}`)) as string[][];
      const expected = lines
        .filter(Boolean)
        .map(parseJson)
        .map((row) =>
          columns.map(([column, type]) => expectedValue(typeof row === 'string' ? row : row[column], type)),
        );
      const rows = await client.rows(`SELECT * FROM ${file}`);
      expect(rows.map((row) => row.map((text, index) => readValue(text, columns[index][1])))).toEqual(expected);
    },
  );
});
