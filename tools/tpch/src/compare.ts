import type { Row } from '@thetis/launcher';
import { SEPARATOR, type TpchQuery } from './data';

/** The results of `avg` and `/`. The reference gives them as doubles; Doris cuts them off at the result's scale. */
const QUOTIENTS = new Set(['avg_qty', 'avg_price', 'avg_disc', 'mkt_share', 'promo_revenue', 'avg_yearly']);
/** Doris gives every decimal quotient at least this scale. */
const FEWEST_PLACES = 4;
/** The reference's own rounding error, relative to its size. */
const DOUBLE_ERROR = 1e-14;

/** Says where rows first differ from the reference answer, order included; undefined if they do not. */
export function firstDifference({ answer }: TpchQuery, rows: readonly Row[]): string | undefined {
  const [names = [], ...expected] = answer
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line.split(SEPARATOR));
  if (rows.length !== expected.length) return `${rows.length} rows instead of ${expected.length}`;
  for (const [index, wanted] of expected.entries()) {
    const row = rows[index] ?? [];
    const agrees = (cell: string, column: number): boolean => cellAgrees(names[column] ?? '', row[column], cell);
    if (row.length !== wanted.length || !wanted.every(agrees)) {
      return `row ${index + 1} is ${JSON.stringify(row)} instead of ${JSON.stringify(wanted)}`;
    }
  }
  return undefined;
}

function cellAgrees(name: string, actual: string | null | undefined, expected: string): boolean {
  if (typeof actual !== 'string') return false;
  if (!QUOTIENTS.has(name)) return withoutTrailingZeros(actual) === withoutTrailingZeros(expected);
  const places = Math.max(actual.split('.')[1]?.length ?? 0, FEWEST_PLACES);
  const tolerance = Math.max(10 ** -places, Math.abs(Number(expected)) * DOUBLE_ERROR);
  return Math.abs(Number(actual) - Number(expected)) <= tolerance;
}

/** The reference writes the sum 323.00 as 323. */
function withoutTrailingZeros(cell: string): string {
  return /^-?\d+\.\d+$/.test(cell) ? cell.replace(/\.?0+$/, '') : cell;
}
