import {
  allOf,
  boundsOf,
  type Condition,
  exact,
  isEquality,
  rechecked,
  SECONDS_PER_DAY,
  shiftLiteral,
  type SourceColumn,
  writeTest,
  zoneOffsets,
} from '@thetis/connector-sql';
import type { Literal } from '@thetis/query-tree';
import { MYSQL } from '@thetis/sql-writer';

/** A zero date, a zero month or day, and a day that its month lacks all read as NULL. */
export function wallClockColumn(name: string): SourceColumn {
  const isValid = `DAY(${name}) BETWEEN 1 AND DAY(LAST_DAY(${name}))`;
  const value = `IF(${isValid}, ${name}, NULL)`;
  return {
    read: value,
    nullness: value,
    comparable: value,
    test(test) {
      // The server's calendar for the year 0 is not the engine's.
      if (test.values.some((constant) => constant.value?.startsWith('0000'))) return undefined;
      const bare = exact(writeTest(name, test, MYSQL));
      return isEquality(test) ? bare : allOf([bare, exact(isValid)]);
    },
  };
}

/** Every server's TIMESTAMP holds these days in any zone. It may clip a constant beyond its range. */
const [FIRST_SAFE_DAY, LAST_SAFE_DAY] = ['1970-01-03', '2038-01-17'];

/**
 * The session is in UTC, and values move to `timeZone` as they are read. That zone's clock may go back, so the source
 * is given the range of instants that could pass.
 */
export function instantColumn(name: string, timeZone: string): SourceColumn {
  const value = `IF(DAY(${name}) > 0, ${name}, NULL)`;
  const bound = (operator: '>=' | '<=', clock: Literal | undefined): Condition | undefined => {
    if (!clock?.value || clock.value < FIRST_SAFE_DAY || clock.value > LAST_SAFE_DAY) return undefined;
    const offsetAt = zoneOffsets(timeZone);
    const instant = shiftLiteral(clock, (seconds) => {
      const nearby = [-1, 0, 1].map((days) => offsetAt(seconds + days * SECONDS_PER_DAY));
      return operator === '>=' ? -Math.max(...nearby) : -Math.min(...nearby);
    });
    return rechecked(writeTest(name, { operator, values: [instant] }, MYSQL));
  };
  return {
    read: value,
    nullness: value,
    test(test) {
      const { low, high } = boundsOf(test);
      return allOf([bound('>=', low), bound('<=', high)]);
    },
  };
}
