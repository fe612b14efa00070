import type { Handlers } from '../handler';
import { createDatabase, dropDatabase } from './database';
import { describe } from './describe';
import { createTable, dropTable } from './table';

export const DDL_HANDLERS = {
  'create-database': { run: createDatabase, writes: 'definitions' },
  'drop-database': { run: dropDatabase, writes: 'definitions' },
  'create-table': { run: createTable, writes: 'definitions' },
  'create-table-as': { run: createTable, writes: 'rows' },
  'drop-table': { run: dropTable, writes: 'definitions' },
  describe: { run: describe },
} satisfies Partial<Handlers>;
