import { literal } from '@thetis/query-tree';
import { BIGINT, varchar } from '@thetis/types';
import { rewrite, type ScalarFunction, scalar, type SessionFacts } from '../definition';

/** What Doris tells clients, which choose their behaviour by it. */
const MYSQL_VERSION = '5.7.99';

function fact(names: string, summary: string, read: (session: SessionFacts) => string | undefined): ScalarFunction {
  return rewrite(`${names}() -> text`, summary, (_, { session }) => literal(varchar(), read(session) ?? null));
}

export const SESSION = [
  fact('database|schema|current_database', 'The current database, or NULL', ({ database }) => database),
  fact('current_catalog', 'The current catalog', ({ catalog }) => catalog),
  fact('current_user|user|session_user', "The account, as in `'root'@'%'`", ({ user }) => `'${user}'@'%'`),
  fact('last_query_id', "The id of the session's previous statement, or NULL", ({ lastQueryId }) => lastQueryId),
  fact('version', `The version of MySQL that clients should assume: ${MYSQL_VERSION}`, () => MYSQL_VERSION),
  rewrite('connection_id() -> bigint', 'The number that `KILL` takes', (_, { session }) =>
    literal(BIGINT, String(session.connectionId)),
  ),
  scalar(
    'sleep(int) -> boolean',
    'Waits some seconds for each row, and gives 0',
    'CASE WHEN $0 IS NOT NULL THEN sleep_ms(CAST($0 AS BIGINT) * 1000) IS NOT NULL END',
    { volatile: true },
  ),
];
