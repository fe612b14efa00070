import type { Handlers } from '../handler';
import { begin, commit, rollback } from './transaction';
import { truncate } from './truncate';
import { write } from './write';

const WRITE = { run: write, writes: 'rows', transactional: true } as const;

export const DML_HANDLERS = {
  insert: WRITE,
  update: WRITE,
  delete: WRITE,
  truncate: { run: truncate, writes: 'rows' },
  begin: { run: begin },
  commit: { run: commit },
  rollback: { run: rollback },
} satisfies Partial<Handlers>;
