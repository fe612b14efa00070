import type { ConnectorHost, ScanRequest } from '@thetis/connector-api';
import { mayHold, mayPass, predicateOf, type Test } from '@thetis/lake';
import { type Column, type Expr, operandsOf, someExpr } from '@thetis/query-tree';
import type { TableColumn } from '@thetis/types';
import type { KeyValue, NamedPartition } from './partition-index';

const columnsIn = (expr: Expr): Column[] => (expr.kind === 'column' ? [expr] : operandsOf(expr).flatMap(columnsIn));

/** A condition on the keys alone that holds wherever the filter does, if there is one. */
function onKeys(filter: Expr, keys: readonly string[]): Expr | undefined {
  if (columnsIn(filter).every(({ name }) => keys.includes(name))) return filter;
  if (filter.kind !== 'logical') return undefined;
  const operands = filter.operands.flatMap((operand) => onKeys(operand, keys) ?? []);
  if (filter.operator === 'or' && operands.length < filter.operands.length) return undefined;
  return operands.length > 1 ? { ...filter, operands } : operands[0];
}

/** Whether a `Predicate` says all that the filter does. */
function isPlain(filter: Expr): boolean {
  if (filter.kind === 'logical' || filter.kind === 'not') return operandsOf(filter).every(isPlain);
  const columns = columnsIn(filter);
  return (
    columns.length === 1 &&
    !columns.some(({ type }) => type.kind === 'char' || type.kind === 'varbinary') &&
    ['column', 'comparison', 'between', 'in-list', 'is-null'].includes(filter.kind) &&
    !operandsOf(filter).some((operand) => someExpr(operand, ({ kind }) => kind !== 'column' && kind !== 'literal'))
  );
}

function byPredicate(
  partitions: readonly NamedPartition[],
  keys: readonly string[],
  request: ScanRequest,
): NamedPartition[] {
  const predicate = predicateOf(request, () => false);
  const verdicts = new Map<Test, Map<KeyValue, boolean>>();
  const passes = (test: Test, value: KeyValue | undefined): boolean => {
    if (!value?.summary) return true;
    const known = verdicts.get(test) ?? new Map<KeyValue, boolean>();
    const verdict = known.get(value) ?? mayPass(test, value.summary);
    verdicts.set(test, known.set(value, verdict));
    return verdict;
  };
  return partitions.filter(({ values }) =>
    mayHold(predicate, (test) => passes(test, values[keys.indexOf(test.column)])),
  );
}

/** The partitions that may hold a row of the scan, by their names alone. */
export async function prunePartitions(
  partitions: readonly NamedPartition[],
  keyColumns: readonly TableColumn[],
  request: ScanRequest,
  { passingRows }: ConnectorHost,
  signal: AbortSignal,
): Promise<readonly NamedPartition[]> {
  const keys = keyColumns.map(({ name }) => name);
  const candidates = byPredicate(partitions, keys, request);
  const filters = request.pushed.filters
    .flatMap((filter) => onKeys(filter, keys) ?? [])
    .filter((each) => !isPlain(each));
  if (!passingRows || filters.length === 0 || candidates.length === 0) return candidates;

  const columns = [...new Map(filters.flatMap(columnsIn).map((column) => [column.name, column])).values()];
  const rows = candidates.map(({ values }) => columns.map(({ name }) => values[keys.indexOf(name)]?.text ?? null));
  try {
    return (await passingRows({ columns, filters, rows }, signal)).flatMap((index) => candidates[index] ?? []);
  } catch {
    // A filter may fail for a partition that has no rows. If it has, the query fails with the same error.
    signal.throwIfAborted();
    return candidates;
  }
}
