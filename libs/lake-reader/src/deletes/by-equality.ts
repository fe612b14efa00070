import type { DataFile, EqualityDeletes, LakeSchema } from '@thetis/lake';
import type { FileOpener } from '../file-opener';
import { FILE_NUMBER, keyName } from '../sql/piece-rows';
import { keysOf, type Wanted } from '../wanted';
import { deleteRows } from './delete-files';

/** What follows `FROM … AS data`. */
export interface DeleteClauses {
  readonly join: string;
  readonly condition?: string;
}

const sortedIds = ({ fieldIds }: EqualityDeletes): number[] => [...new Set(fieldIds)].sort((a, b) => a - b);
const equalityDeletes = ({ deletes }: DataFile): EqualityDeletes[] =>
  deletes.filter((each) => each.kind === 'equality');

async function clausesFor(
  ids: readonly number[],
  files: readonly DataFile[],
  schema: LakeSchema,
  opener: FileOpener,
): Promise<DeleteClauses> {
  const keys = keysOf(ids, schema);
  const fields = [...new Set(keys.map(({ path }) => path[0]))];
  const wanted: Wanted = { schema, outputs: [], keys, fields, required: true };
  const isOfThese = (deletes: EqualityDeletes): boolean => sortedIds(deletes).join() === ids.join();
  const found = await deleteRows(files, (file) => equalityDeletes(file).filter(isOfThese), wanted, opener);
  if (!found) return { join: '' };

  const alias = `equal_${ids.join('_')}`;
  const names = ids.map(keyName);
  const on = names.map((name) => `data.${name} IS NOT DISTINCT FROM ${alias}.${name}`).join(' AND ');
  if (!found.applies) return { join: ` ANTI JOIN (${found.rows}) AS ${alias} ON ${on}` };
  // A condition on the files in the join itself could cost the engine its hash table.
  const grouped = `SELECT ${names.join(', ')}, list(${FILE_NUMBER}) AS files FROM (${found.rows}) GROUP BY ALL`;
  const applying = `list_filter(${alias}.files, lambda number: ${found.applies(`data.${FILE_NUMBER}`, 'number')})`;
  return {
    join: ` LEFT JOIN (${grouped}) AS ${alias} ON ${on}`,
    condition: `CASE WHEN ${alias}.files IS NULL THEN TRUE ELSE len(${applying}) = 0 END`,
  };
}

/** One join for each set of fields that equality deletes name, however many files there are. */
export function equalityClauses(
  files: readonly DataFile[],
  schema: LakeSchema,
  opener: FileOpener,
): Promise<DeleteClauses[]> {
  const sets = new Map([...new Set(files.flatMap(equalityDeletes))].map(sortedIds).map((ids) => [ids.join(), ids]));
  return Promise.all([...sets.values()].map((ids) => clausesFor(ids, files, schema, opener)));
}
