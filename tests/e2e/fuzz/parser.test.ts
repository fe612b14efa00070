import { ThetisError } from '@thetis/errors';
import { parseStatements } from '@thetis/sql-parser';
import { expect, test } from 'vitest';
import { CAMPAIGN, fuzz } from './campaign';
import { mutator, STATEMENTS } from './mutate-sql';

/** These are only ever parsed: a server that ran their mutations could reach other hosts, or lock its client out. */
const NEVER_RUN = [
  "CREATE CATALOG IF NOT EXISTS c COMMENT 'c' PROPERTIES ('type' = 'jdbc')",
  "ALTER CATALOG c SET PROPERTIES ('a' = 'b')",
  "SET PASSWORD FOR 'root'@'%' = PASSWORD('a')",
  'SET GLOBAL a = ON, @@global.b = DEFAULT',
  'KILL QUERY 1',
  'REFRESH TABLE c.d.t; SWITCH c; USE c.d; BEGIN WITH LABEL l; COMMIT',
  'RECOVER PARTITION p 1 AS q FROM d.t',
  'DROP DATABASE IF EXISTS d FORCE',
];

test('the parser gives a tree or an error of its own for any text', CAMPAIGN, async () => {
  const mutate = mutator([...STATEMENTS, ...NEVER_RUN], 5000);
  const faults = await fuzz('parser', 20_000, (chance) => {
    const input = mutate(chance);
    try {
      Array.from(parseStatements(input));
    } catch (error) {
      if (!(error instanceof ThetisError) || error.code === 'internal') return { what: String(error), input };
    }
    return undefined;
  });
  expect(faults).toEqual([]);
});
