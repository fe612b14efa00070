import type { Row } from '@thetis/launcher';

/** A result as the `mysql` client draws it. */
export function boxedTable(names: readonly string[], rows: readonly Row[]): string {
  const cells = rows.map((row) => row.map((cell) => cell ?? 'NULL'));
  const widths = names.map((name, column) => Math.max(name.length, ...cells.map((row) => row[column]?.length ?? 0)));
  const rule = `+${widths.map((width) => '-'.repeat(width + 2)).join('+')}+`;
  const line = (row: readonly string[]): string =>
    `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`;
  return [rule, line(names), rule, ...cells.map(line), rule].join('\n');
}
