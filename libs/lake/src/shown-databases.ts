import type { Properties } from '@thetis/types';

export const DATABASE_LISTS = ['include_database_list', 'exclude_database_list'] as const;

/** Whether a catalog's lists let it reach a database. Exclusion wins. */
export function shownDatabases(properties: Properties): (database: string) => boolean {
  const [included = [], excluded = []] = DATABASE_LISTS.map((key) =>
    (properties[key] ?? '').split(',').flatMap((name) => name.trim() || []),
  );
  return (database) => !excluded.includes(database) && (included.length === 0 || included.includes(database));
}
