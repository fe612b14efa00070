import type { RecoverRequest } from '@thetis/contracts';
import { requireWritable, resolveDatabaseName } from '@thetis/sql-binder';
import type { RecoverStatement } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { requireInternal } from '../names';
import { clockOf } from '../planning';
import { DONE, type Result } from '../result';
import { internalName } from './table';

export async function recover({ target, id, newName }: RecoverStatement, context: StatementContext): Promise<Result> {
  if (target.kind === 'database' && newName !== undefined) requireWritable(newName, 'RECOVER');
  await context.store.recover({ ...(await locate(target, context)), id, as: newName }, context.call);
  return DONE;
}

async function locate(target: RecoverStatement['target'], context: StatementContext): Promise<RecoverRequest> {
  switch (target.kind) {
    case 'database': {
      const { catalog, database } = resolveDatabaseName(target.name, context.session);
      requireWritable(database, 'RECOVER');
      await requireInternal(catalog, 'RECOVER', context);
      return { kind: 'database', name: database };
    }
    case 'table': {
      const { database, name } = await internalName(target.name, 'RECOVER', context);
      return { kind: 'table', database, name };
    }
    case 'partition': {
      const { database, name: table } = await internalName(target.table, 'RECOVER', context);
      return { kind: 'partition', database, table, name: target.name, clock: clockOf(context) };
    }
  }
}
