import { ThetisError } from '@thetis/errors';
import { type Query, scansIn } from '@thetis/query-tree';
import { formatTableName } from '@thetis/types';

/** Comes after pruning, so that a `*` whose unreadable column nothing uses does no harm. */
export function refuseUnreadableColumns(query: Query): Query {
  for (const { table, columns } of scansIn(query)) {
    for (const { name, type } of columns) {
      if (type.kind !== 'unsupported') continue;
      throw new ThetisError(
        'unsupported',
        `Column '${name}' of ${formatTableName(table)} has the type ${type.name}, which is not supported. ` +
          `Leave it out, as in SELECT * EXCEPT (${name})`,
      );
    }
  }
  return query;
}
