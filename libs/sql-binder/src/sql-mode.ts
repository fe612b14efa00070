import type { BindContext } from './bind-context';

const DEFAULT_SQL_MODE = ['ONLY_FULL_GROUP_BY'];

export function hasSqlMode({ session }: BindContext, flag: 'ONLY_FULL_GROUP_BY' | 'PIPES_AS_CONCAT'): boolean {
  return (session.sqlMode ?? DEFAULT_SQL_MODE).includes(flag);
}
