import { ALWAYS, type DataFile, type EqualityDeletes, type PositionDeletes } from '@thetis/lake';
import type { FileOpener } from '../file-opener';
import { outlineFile } from '../formats/outline-file';
import { type FilePiece, pieceRows, unionAll } from '../sql/piece-rows';
import type { Wanted } from '../wanted';

type DeleteFile = PositionDeletes | EqualityDeletes;

/** Delete files of one kind, and the data files that each applies to. */
export interface DeleteRows {
  /** A query of what is wanted of them, and FILE_NUMBER, which tells them apart. */
  readonly rows: string;
  /** SQL for whether a delete file applies to a data file, given SQL for their numbers. Unset if all apply to all. */
  readonly applies?: (dataFile: string, deleteFile: string) => string;
}

/** A bit for each pair. Unlike a list, a string of bits costs the engine next to nothing for each chunk of rows. */
function pairTest(lists: readonly (readonly number[])[], deleteCount: number): DeleteRows['applies'] {
  if (lists.every((list) => new Set(list).size === deleteCount)) return undefined;
  const bits = Buffer.alloc(Math.ceil((lists.length * deleteCount) / 8));
  for (const [index, list] of lists.entries()) {
    for (const number of list) {
      const at = index * deleteCount + number - 1;
      bits[at >> 3] = (bits[at >> 3] ?? 0) | (0x80 >> (at & 7));
    }
  }
  const matrix = `CAST(unhex('${bits.toString('hex')}') AS BIT)`;
  return (dataFile, deleteFile) =>
    `get_bit(${matrix}, CAST((${dataFile} - 1) * ${String(deleteCount)} + ${deleteFile} - 1 AS INTEGER)) = 1`;
}

/** Nothing, if they have no row. The number of a data file is its place in `files`, from 1. */
export async function deleteRows(
  files: readonly DataFile[],
  deletesOf: (file: DataFile) => readonly DeleteFile[],
  wanted: Wanted,
  opener: FileOpener,
): Promise<DeleteRows | undefined> {
  const numbered = new Map<string, { deletes: DeleteFile; fileNumber: number }>();
  const lists = files.map((file) =>
    deletesOf(file).map((deletes) => {
      const entry = numbered.get(deletes.location) ?? { deletes, fileNumber: numbered.size + 1 };
      numbered.set(deletes.location, entry);
      return entry.fileNumber;
    }),
  );
  const opening = [...numbered.values()].map(async ({ deletes, fileNumber }): Promise<FilePiece[]> => {
    const object = opener.open(deletes);
    const asking = { wanted, predicate: ALWAYS, signal: opener.signal };
    const outline = await outlineFile(object, { kind: deletes.format }, asking);
    const pieces = await outline.open(object, outline.portions);
    return pieces.map((piece) => ({ ...piece, location: deletes.location, wanted, constants: {}, fileNumber }));
  });
  const pieces = (await Promise.all(opening)).flat();
  if (pieces.length === 0) return undefined;
  const rows = unionAll(pieceRows(pieces, 'UTC', { keys: wanted.keys, files: true }));
  return { rows, applies: pairTest(lists, numbered.size) };
}
