import { ALWAYS, type DataFile, type EqualityDeletes, type PositionDeletes } from '@thetis/lake';
import type { FileOpener } from '../file-opener';
import { outlineFile } from '../formats/outline-file';
import { FILE_NUMBER, type FilePiece, pieceRows, unionAll } from '../sql/piece-rows';
import type { Wanted } from '../wanted';

type DeleteFile = PositionDeletes | EqualityDeletes;

/** Delete files of one kind, and the data files that each applies to. */
export interface DeleteRows {
  /** A query of what is wanted of them, and FILE_NUMBER, which tells them apart. */
  readonly rows: string;
  /** Given SQL for a data file's number, SQL for a list of the numbers of its delete files. Unset if all apply to all. */
  readonly applying?: (dataFile: string) => string;
}

/** Each list stands once, since the files of a partition mostly share theirs. */
function listsByFile(lists: readonly string[]): (dataFile: string) => string {
  const distinct = new Map([...new Set(lists)].map((list, index) => [list, index + 1]));
  const indexes = lists.map((list) => distinct.get(list)).join(',');
  const all = [...distinct.keys()].map((list) => `[${list}]`).join(',');
  return (dataFile) => `CAST('[${all}]' AS BIGINT[][])[CAST('[${indexes}]' AS BIGINT[])[${dataFile}]]`;
}

/** Nothing, if they have no row. The number of a data file is its place in `files`, from 1. */
export async function deleteRows(
  files: readonly DataFile[],
  deletesOf: (file: DataFile) => readonly DeleteFile[],
  wanted: Wanted,
  opener: FileOpener,
): Promise<DeleteRows | undefined> {
  const numbered = new Map<string, { deletes: DeleteFile; fileNumber: number }>();
  const lists = files.map((file) => {
    const numbers = deletesOf(file).map((deletes) => {
      const entry = numbered.get(deletes.location) ?? { deletes, fileNumber: numbered.size + 1 };
      numbered.set(deletes.location, entry);
      return entry.fileNumber;
    });
    return numbers.sort((a, b) => a - b).join(',');
  });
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
  return { rows, applying: new Set(lists).size > 1 ? listsByFile(lists) : undefined };
}

export const DELETE_FILE = `deletes.${FILE_NUMBER}`;
