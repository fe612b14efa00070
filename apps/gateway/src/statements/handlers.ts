import type { Statement } from '@thetis/sql-parser';
import { alterCatalog, createCatalog, dropCatalog } from './catalog';
import type { StatementContext } from './context';
import { createDatabase, dropDatabase } from './database';
import { describe } from './describe';
import { explain } from './explain';
import { insert } from './insert';
import { kill } from './kill';
import { query } from './query';
import { refresh } from './refresh';
import type { Result } from './result';
import { set } from './set';
import { setPassword } from './set-password';
import { show } from './show/show';
import { createTable, dropTable } from './table';
import { begin, commit, rollback } from './transaction';
import { switchCatalog, use } from './use';

type Kind = Statement['kind'];

export interface Handler<Handled extends Statement> {
  run(statement: Handled, context: StatementContext): Promise<Result> | Result;
  /** `rows` runs under `insert_timeout`. A read-only session may change neither. */
  readonly writes?: 'rows' | 'definitions';
}

const HANDLERS: { readonly [Each in Kind]: Handler<Extract<Statement, { kind: Each }>> } = {
  query: { run: query },
  insert: { run: insert, writes: 'rows' },
  explain: { run: explain },
  'create-database': { run: createDatabase, writes: 'definitions' },
  'drop-database': { run: dropDatabase, writes: 'definitions' },
  'create-table': { run: createTable, writes: 'definitions' },
  'create-table-as': { run: createTable, writes: 'rows' },
  'drop-table': { run: dropTable, writes: 'definitions' },
  'create-catalog': { run: createCatalog, writes: 'definitions' },
  'alter-catalog': { run: alterCatalog, writes: 'definitions' },
  'drop-catalog': { run: dropCatalog, writes: 'definitions' },
  'refresh-catalog': { run: refresh },
  'refresh-database': { run: refresh },
  'refresh-table': { run: refresh },
  use: { run: use },
  switch: { run: switchCatalog },
  set: { run: set },
  'set-password': { run: setPassword, writes: 'definitions' },
  show: { run: show },
  describe: { run: describe },
  kill: { run: kill },
  begin: { run: begin },
  commit: { run: commit },
  rollback: { run: rollback },
};

export function handlerOf(statement: Statement): Handler<Statement> {
  return HANDLERS[statement.kind];
}
