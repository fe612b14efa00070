import { resolveDatabaseName } from '@thetis/sql-binder';
import type { StatementContext } from '../context';
import { heading } from '../information-schema/system-table';
import { requireDatabase } from '../use';
import type { Listing, Shows, Subject } from './listing';

const CREATION_CONTEXT = 'character_set_client collation_connection Database+Collation';

/** MySQL's columns for things of which Thetis has none. A `+` stands for a space. */
const HEADINGS: Readonly<Record<Subject<'absent'>['things'], string>> = {
  triggers: `Trigger Event Table Statement Timing Created sql_mode Definer ${CREATION_CONTEXT}`,
  events: `Db Name Definer Time+zone Type Execute+at Interval+value Interval+field Starts Ends Status Originator
    ${CREATION_CONTEXT}`,
  routines: `Db Name Type Definer Modified Created Security_type Comment ${CREATION_CONTEXT}`,
  plugins: 'Name Type Description Version JavaVersion ClassName SoName Sources Status Properties',
  // MySQL lists the tables in its cache of open files, with their locks.
  'open-tables': 'Database Table In_use:bigint Name_locked:bigint',
};

async function showAbsent({ things, database }: Subject<'absent'>, context: StatementContext): Promise<Listing> {
  if (database) await requireDatabase(resolveDatabaseName(database, context.session), context);
  const columns = heading(HEADINGS[things]).map(({ name, type }) => ({ name: name.replace('+', ' '), type }));
  return { columns, rows: [] };
}

export const ABSENT_SHOWS = { absent: { list: showAbsent } } satisfies Partial<Shows>;
