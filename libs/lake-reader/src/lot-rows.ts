import type { ScanRequest } from '@thetis/connector-api';
import { fieldName } from '@thetis/engine';
import { DUCKDB } from '@thetis/sql-writer';
import { equalityClauses } from './deletes/by-equality';
import { positionJoin } from './deletes/by-position';
import type { FileOpener } from './file-opener';
import { byKey, inSlices } from './grouping';
import { type FilePiece, pieceRows, unionAll } from './sql/piece-rows';
import type { Lot, SurveyedFile } from './survey';

type Share = readonly [SurveyedFile, readonly Lot[]];

/** Bounds the pairs of data and delete files that one join tells apart. */
const FILES_PER_JOIN = 512;

async function piecesOf(shares: readonly Share[], opener: FileOpener): Promise<FilePiece[]> {
  const opening = shares.map(async ([{ file, wanted, outline }, lots], index) => {
    const { location, constants } = file;
    const pieces = await outline.open(opener.open(file), lots);
    return pieces.map((piece) => ({ ...piece, location, wanted, constants, fileNumber: index + 1 }));
  });
  return (await Promise.all(opening)).flat().filter(({ rowCount }) => rowCount > 0);
}

/** Of files that have deletes. */
async function survivors(shares: readonly Share[], request: ScanRequest, opener: FileOpener): Promise<string[]> {
  const joins = byKey(shares, ([{ wanted }]) => wanted.schema).flatMap(([, all]) => inSlices(all, FILES_PER_JOIN));
  const selects: string[] = [];
  for (const joined of joins) {
    const [[{ wanted: first }]] = joined;
    const files = joined.map(([{ file }]) => file);
    const byPosition = await positionJoin(files, opener);
    const [pieces, byEquality] = await Promise.all([
      piecesOf(joined, opener),
      equalityClauses(files, first.schema, opener),
    ]);
    if (pieces.length === 0) continue;
    const keys = new Map(joined.flatMap(([{ wanted }]) => wanted.keys.map((key) => [key.id, key])));
    const data = pieceRows(pieces, request.timeZone, {
      keys: [...keys.values()],
      files: true,
      rows: byPosition !== '',
    });
    const items = request.columns.map((_, index) => `data.${fieldName(index)}`).join(', ') || `1 AS ${fieldName(0)}`;
    const clauses = byPosition + byEquality.map(({ join }) => join).join('');
    const conditions = byEquality.flatMap(({ condition }) => condition ?? []).join(' AND ');
    selects.push(`SELECT ${items} FROM (${unionAll(data)}) AS data${clauses}${conditions && ` WHERE ${conditions}`}`);
  }
  return selects;
}

function noRows({ columns }: ScanRequest): string {
  const items = columns.map(({ type }, index) => `CAST(NULL AS ${DUCKDB.typeName(type)}) AS ${fieldName(index)}`);
  return `SELECT ${items.join(', ') || `1 AS ${fieldName(0)}`} WHERE FALSE`;
}

/** A subquery over queries that each have the request's columns. */
export const rowsOfAll = (selects: readonly string[], request: ScanRequest): string =>
  `(${unionAll(selects) || noRows(request)})`;

/** Fetches the lots, and gives a subquery of their rows. Its columns are the request's, named by `fieldName`. */
export async function lotRows(lots: readonly Lot[], request: ScanRequest, opener: FileOpener): Promise<string> {
  const shares = byKey(lots, ({ of }) => of);
  const hasDeletes = ([{ file }]: Share): boolean => file.deletes.length > 0;
  const whole = await piecesOf(
    shares.filter((share) => !hasDeletes(share)),
    opener,
  );
  const rest = await survivors(shares.filter(hasDeletes), request, opener);
  return rowsOfAll([...pieceRows(whole, request.timeZone), ...rest], request);
}
