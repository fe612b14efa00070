import type { Recursion } from '@thetis/query-tree';
import { aliasOf, type StatementContext } from './statement-context';

/**
 * Each row carries its round, so that a runaway fails. That would make every row distinct, so UNION is said with the
 * engine's keyed form, in which `recurring` holds all rows so far.
 */
export function writeRecursion(recursion: Recursion, context: StatementContext): string {
  const { id, anchor, step, all, mostRounds } = recursion;
  const table = `w${id}`;
  const columns = recursion.columns.map(aliasOf).join(', ');
  const message = context.dialect.string(
    `The recursive query '${recursion.name}' still gives rows after ${mostRounds} rounds. ` +
      'End it with a condition, or raise cte_max_recursion_depth',
  );
  const round = `(SELECT max(_round) + 1 FROM ${table})`;
  const checked = `CASE WHEN ${round} > ${mostRounds} THEN error(${message}) ELSE ${round} END`;
  const first = context.subquery(anchor);
  const next = context.subquery(step);
  const fresh = all ? next : `(${next}) EXCEPT (SELECT ${columns} FROM recurring.${table})`;
  return (
    `WITH RECURSIVE ${table}(${columns}, _round)${all ? '' : ` USING KEY (${columns})`} AS (` +
    `SELECT ${all ? '' : 'DISTINCT '}*, 0 FROM (${first}) UNION ALL SELECT *, ${checked} FROM (${fresh})` +
    `) SELECT ${columns} FROM ${table}`
  );
}
