import { ThetisError } from '@thetis/errors';
import { hashPassword } from '@thetis/mysql-protocol';
import type { SetPasswordStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { DONE, type Result } from './result';

const ANY_HOST = '%';

function hashOf({ password, plain }: SetPasswordStatement): string {
  if (plain) return hashPassword(password);
  if (/^(\*[0-9a-f]{40})?$/i.test(password)) return password.slice(1).toLowerCase();
  throw new ThetisError(
    'invalid-argument',
    "A password's hash is * and 40 hexadecimal digits. To give the password itself, write SET PASSWORD = PASSWORD('...')",
  );
}

export async function setPassword(statement: SetPasswordStatement, context: StatementContext): Promise<Result> {
  const { session, catalogs, call } = context;
  const { name: user, host = ANY_HOST } = statement.user ?? { name: session.user };
  if (host !== ANY_HOST || (await catalogs.findAccount({ user }, call)) === undefined) {
    throw new ThetisError('invalid-argument', `Unknown user '${user}'@'${host}'`);
  }
  await catalogs.setPassword({ user, passwordHash: hashOf(statement) }, call);
  return DONE;
}
