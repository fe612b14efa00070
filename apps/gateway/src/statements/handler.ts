import type { Statement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import type { Result } from './result';

export interface Handler<Handled extends Statement> {
  /** It is run again if it throws `table-changed`, so it must have had no effect by then. */
  run(statement: Handled, context: StatementContext): Promise<Result> | Result;
  /** `rows` runs under `insert_timeout`. A read-only session may change neither. */
  readonly writes?: 'rows' | 'definitions';
  /** Whether a statement that writes may stand between BEGIN and COMMIT. */
  readonly transactional?: true;
}

export type Handlers = { readonly [Kind in Statement['kind']]: Handler<Extract<Statement, { kind: Kind }>> };
