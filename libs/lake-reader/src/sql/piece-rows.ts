import { fieldName, markedFiles, rowsHeld, storedName, withRowEstimate } from '@thetis/engine';
import type { LakeField } from '@thetis/lake';
import { BIGINT } from '@thetis/types';
import type { Piece } from '../formats/outline';
import { byKey, inSlices } from '../grouping';
import type { Key, Wanted } from '../wanted';
import { byFile, constantValue } from './constants';
import { type FieldReading, type Found, nestedValue } from './field-value';

const ROWS_PER_CHUNK = 2048;
/** The engine builds a list of each file's value anew for every chunk of rows. */
const LONGEST_LIST = 128;

/** A piece, with what its file is asked. */
export interface FilePiece extends Piece {
  readonly location: string;
  readonly wanted: Wanted;
  readonly constants: Readonly<Record<string, string | null>>;
  /** Its file's number, from 1, among those that deletes tell apart. */
  readonly fileNumber: number;
}

type Group = [FilePiece, ...FilePiece[]];

/** What the rows have after their outputs. */
export interface Extras {
  /** Named by `keyName`. One that a file is not asked for is NULL. */
  readonly keys?: readonly Key[];
  /** FILE_NUMBER. */
  readonly files?: boolean;
  /** ROW_NUMBER, from 0. */
  readonly rows?: boolean;
}

export const FILE_NUMBER = 'file_number';
export const ROW_NUMBER = 'row_number';
export const keyName = (id: number): string => `key${String(id)}`;

/** Balanced, since the engine limits how deep a query is. */
export function unionAll(selects: readonly string[]): string {
  if (selects.length <= 1) return selects.join();
  const half = selects.length >> 1;
  return `(${unionAll(selects.slice(0, half))}) UNION ALL (${unionAll(selects.slice(half))})`;
}

function differInConstants(group: Group): boolean {
  const [{ wanted, constants }] = group;
  return wanted.outputs.some(({ name }) => group.some((piece) => piece.constants[name] !== constants[name]));
}

/** Pieces that one scan of the engine's can read. */
function groupsOf(pieces: readonly FilePiece[], { files }: Extras): Group[] {
  const asked = new Map<Wanted, number>();
  const groups = byKey(pieces, (piece) => {
    const { wanted, local } = piece;
    if (!asked.has(wanted)) asked.set(wanted, asked.size);
    const reading = local?.positions.map((position) => [position, local.stored.doubtful[position]]);
    return local?.held?.rows ? piece : [asked.get(wanted), local?.stored.shape, reading].join(' ');
  });
  return groups.flatMap(([, group]) => (files || differInConstants(group) ? inSlices(group, LONGEST_LIST) : [group]));
}

/** Stands in for files of which no column is read. A list of numbers is made only a chunk at a time. */
function numberedRows(group: Group, rowCount: number): string {
  const counts = `[${group.map((piece) => piece.rowCount).join(', ')}]`;
  const step = String(ROWS_PER_CHUNK);
  const files = `SELECT unnest(range(${String(group.length)})) AS file, unnest(${counts}) AS size`;
  const chunks = `SELECT file, size, unnest(range(0, size, ${step})) AS first FROM (${files})`;
  // Without the offset, the engine would try a filter such as `rand() < 0.5` once for each file.
  const from = `(SELECT file, unnest(range(first, least(first + ${step}, size))) FROM (${chunks}) OFFSET 0)`;
  const estimated = withRowEstimate({ from, types: [BIGINT, BIGINT], estimatedRows: rowCount, bytes: 0 });
  return `${estimated} AS file(file_index, file_row_number)`;
}

function tableOf(group: Group, items: string): string {
  const [{ local }] = group;
  const rowCount = group.reduce((sum, piece) => sum + piece.rowCount, 0);
  if (!local)
    return /\bfile_(index|row_number)\b/.test(items) ? numberedRows(group, rowCount) : `repeat(1, ${String(rowCount)})`;
  const files = group.flatMap((piece) =>
    piece.local ? { path: piece.local.path, name: `'${piece.location}'`, held: piece.local.held } : [],
  );
  return markedFiles(files, local.stored.columns.length, rowCount) + rowsHeld(local.held?.rows);
}

function groupRows(group: Group, timeZone: string, { keys = [], files, rows }: Extras): string {
  const [{ wanted, local, location, constants }] = group;
  const { schema, required } = wanted;
  const valueOf = (field: LakeField, index: number, below: readonly LakeField[], zone?: string): string => {
    if (index < 0)
      return constantValue(
        field,
        group.map((piece) => piece.constants[field.name] ?? null),
        zone,
      );
    const position = local?.positions[index] ?? -1;
    const stored = local?.stored.columns[position];
    const found: Found | undefined = stored && { sql: storedName(position), stored };
    const calendar = local?.stored.doubtful[position] ? local.stored.calendar : undefined;
    const reading: FieldReading = {
      column: field.name,
      matchBy: schema.matchBy,
      timeZone: zone,
      calendar,
      location,
      required,
    };
    return nestedValue(found, field, below, reading);
  };
  const items = wanted.outputs.map((field, at) => {
    const index = Object.hasOwn(constants, field.name)
      ? -1
      : wanted.fields.findIndex(({ name }) => name === field.name);
    return `${valueOf(field, index, [], timeZone)} AS ${fieldName(at)}`;
  });
  for (const { id, path } of keys) {
    const [root, ...below] = wanted.keys.find((key) => key.id === id)?.path ?? [];
    // In UTC, since a zone's clock shows some moments twice.
    const value = root
      ? valueOf(root, wanted.fields.indexOf(root), below)
      : constantValue(path.at(-1) ?? path[0], [null]);
    items.push(`${value} AS ${keyName(id)}`);
  }
  const numbers = (name: 'fileNumber' | 'offset'): string =>
    byFile(
      group.map((piece) => String(piece[name])),
      'BIGINT',
    );
  if (files) items.push(`${numbers('fileNumber')} AS ${FILE_NUMBER}`);
  if (rows) items.push(`file_row_number + ${numbers('offset')} AS ${ROW_NUMBER}`);
  const list = items.join(', ') || `1 AS ${fieldName(0)}`;
  const select = `SELECT ${list} FROM ${tableOf(group, list)}`;
  if (!local?.held?.rows) return select;
  // Without the union, the engine may serve a LIMIT with a second scan of the file, which ignores the rows held.
  return `${select} UNION ALL SELECT ${items.map(() => 'NULL').join(', ') || 'NULL'} WHERE FALSE`;
}

/** Queries that together give the rows of the pieces. Their outputs are named by `fieldName`. */
export function pieceRows(pieces: readonly FilePiece[], timeZone: string, extras: Extras = {}): string[] {
  return groupsOf(pieces, extras).map((group) => groupRows(group, timeZone, extras));
}
