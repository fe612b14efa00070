import type { Handlers } from '../handler';
import { alterTable } from './alter-table';
import { alterDatabase, createDatabase, dropDatabase } from './database';
import { describe } from './describe';
import { recover } from './recover';
import { cancelAlter } from './schema-change';
import { createTable, createTableLike, dropTable } from './table';

export const DDL_HANDLERS = {
  'create-database': { run: createDatabase, writes: 'definitions' },
  'alter-database': { run: alterDatabase, writes: 'definitions' },
  'drop-database': { run: dropDatabase, writes: 'definitions' },
  'create-table': { run: createTable, writes: 'definitions' },
  'create-table-as': { run: createTable, writes: 'rows' },
  'create-table-like': { run: createTableLike, writes: 'definitions' },
  'alter-table': { run: alterTable, writes: 'rows' },
  'cancel-alter': { run: cancelAlter, writes: 'definitions' },
  'drop-table': { run: dropTable, writes: 'definitions' },
  recover: { run: recover, writes: 'definitions' },
  describe: { run: describe },
} satisfies Partial<Handlers>;
