import { Readable } from 'node:stream';
import { fieldName, markedFiles, storedName } from '@thetis/engine';
import type { DataFile, DeletionVector, LakeField } from '@thetis/lake';
import { DUCKDB } from '@thetis/sql-writer';
import { BIGINT, STRING } from '@thetis/types';
import type { FileOpener } from '../file-opener';
import { fetchWhole } from '../formats/derived';
import { byFile } from '../sql/constants';
import { FILE_NUMBER, ROW_NUMBER, unionAll } from '../sql/piece-rows';
import type { Wanted } from '../wanted';
import { deleteRows } from './delete-files';
import { damagedVector, LARGEST_VECTOR_BYTES, positionsOf, unframed } from './deletion-vector';

const FIELDS: readonly LakeField[] = [
  { name: 'file_path', type: STRING },
  { name: 'pos', type: BIGINT },
];
const POSITIONS: Wanted = {
  schema: { matchBy: 'name', fields: FIELDS },
  outputs: FIELDS,
  keys: [],
  fields: FIELDS,
  required: true,
};

async function listedRows(files: readonly DataFile[], opener: FileOpener): Promise<string[]> {
  const found = await deleteRows(
    files,
    ({ deletes }) => deletes.filter((each) => each.kind === 'positions'),
    POSITIONS,
    opener,
  );
  if (!found) return [];
  const locations = `[${files.map(({ location }) => DUCKDB.string(location)).join(', ')}]`;
  const named = `SELECT unnest(${locations}) AS location, unnest(range(1, ${String(files.length + 1)})) AS number`;
  const applies = found.applies ? ` WHERE ${found.applies('named.number', `deletes.${FILE_NUMBER}`)}` : '';
  return [
    `SELECT named.number, deletes.${fieldName(1)} FROM (${found.rows}) AS deletes
      JOIN (${named}) AS named ON deletes.${fieldName(0)} = named.location${applies}`,
  ];
}

/** Gives the path of a Parquet file with its positions. */
async function openVector(
  { bytes, cardinality }: DeletionVector,
  dataFile: string,
  opener: FileOpener,
): Promise<string> {
  if ('inline' in bytes) {
    return opener.spool.receive(Readable.from(positionsOf(Buffer.from(bytes.inline, 'base64'), cardinality, dataFile)));
  }
  const { location, offset, length } = bytes;
  if (offset < 0 || length <= 0 || length > LARGEST_VECTOR_BYTES)
    throw damagedVector(dataFile, 'its length is impossible');
  const range = { start: offset, end: offset + length };
  const object = opener.open({ location, size: range.end, version: { origin: 'deletion vector' } });
  return object.derive(JSON.stringify(['positions', offset, cardinality]), async function* () {
    yield* positionsOf(unframed(await fetchWhole(object, range), dataFile), cardinality, dataFile);
  });
}

async function vectorRows(files: readonly DataFile[], opener: FileOpener): Promise<string[]> {
  const opening = files.flatMap(({ location, deletes }, index) =>
    deletes
      .filter((each) => each.kind === 'vector')
      .map(async (vector) => ({
        path: await openVector(vector, location, opener),
        name: `The deletion vector of '${location}'`,
        number: String(index + 1),
        rowCount: vector.cardinality,
      })),
  );
  // Settled, since nothing may be written to a spool while it is removed.
  await Promise.allSettled(opening);
  const vectors = await Promise.all(opening);
  if (vectors.length === 0) return [];
  const number = byFile(
    vectors.map((vector) => vector.number),
    'BIGINT',
  );
  const rowCount = vectors.reduce((sum, vector) => sum + vector.rowCount, 0);
  return [`SELECT ${number}, CAST(${storedName(0)} AS BIGINT) FROM ${markedFiles(vectors, 1, rowCount)}`];
}

/** A join that drops, from `data`, the rows that position deletes and deletion vectors name. */
export async function positionJoin(files: readonly DataFile[], opener: FileOpener): Promise<string> {
  const selects = [...(await vectorRows(files, opener)), ...(await listedRows(files, opener))];
  if (selects.length === 0) return '';
  return ` ANTI JOIN (${unionAll(selects)}) AS gone(file, pos)
    ON data.${FILE_NUMBER} = gone.file AND data.${ROW_NUMBER} = gone.pos`;
}
