import { ThetisError } from '@thetis/errors';
import {
  type Aggregation,
  type Column,
  type Expr,
  referencedColumns,
  type Select,
  type SetFunction,
} from '@thetis/query-tree';
import { columnWithId, type StoredColumn, type Summary, type TableDefinition } from '@thetis/schema';
import { isInteger } from '@thetis/types';
import { refusal } from './view-query';

const MEASURES = ['sum', 'count', 'min', 'max', 'bitmap_union', 'hll_union'];

/** A value that is met twice does not change these. */
const IDEMPOTENT = ['min', 'max', 'bitmap_union', 'hll_union'];

const invalid = (text: string): ThetisError => new ThetisError('invalid-query', text);

/** What a materialized view that groups stores. Throws unless each load alone can keep that exact. */
export function summaryOf({ outputs, where }: Select, aggregation: Aggregation, definition: TableDefinition): Summary {
  if (definition.model === 'unique') {
    throw invalid('A materialized view of a Unique table cannot aggregate, since a load replaces rows');
  }
  const keys: { name: string; expr: Expr }[] = [];
  const measures: { name: string; call: SetFunction }[] = [];
  for (const { column, expr } of outputs) {
    const { name } = column;
    const isSelected = (each: { column: Column }): boolean => expr.kind === 'column' && each.column.id === expr.id;
    const [key, aggregate] = [aggregation.keys.find(isSelected), aggregation.aggregates.find(isSelected)];
    if (aggregate) measures.push({ name, call: requireMeasure(aggregate.call) });
    else if (!key) throw invalid(`'${name}' must be either a GROUP BY expression or one call of an aggregate function`);
    else if (measures.length > 0)
      throw invalid(`The key '${name}' must come before the aggregates of a materialized view`);
    else keys.push({ name, expr: key.expr });
  }
  if (keys.length === 0) throw invalid('A materialized view needs at least one key, which it selects and groups by');
  if (aggregation.keys.some((key) => !keys.some(({ expr }) => expr === key.expr))) {
    throw invalid('A materialized view must select each expression that it groups by');
  }
  const summary = { where, keys, measures: [...measures, ...measures.flatMap(negativesOf)] };
  if (definition.model === 'aggregate') checkAgainstMerging(summary, definition);
  return summary;
}

/**
 * `to_bitmap` drops negative numbers. With a second bitmap, of the numbers' complements, a view can answer
 * `count(DISTINCT x)` whatever the data.
 */
function negativesOf({ name, call }: Summary['measures'][number]): Summary['measures'] {
  const [bitmap] = call.args;
  if (call.name !== 'bitmap_union' || bitmap?.kind !== 'call' || bitmap.name !== 'to_bitmap') return [];
  const { args } = bitmap;
  const type = args[0]?.type;
  if (!type || !isInteger(type) || type.kind === 'largeint') return [];
  const complement: Expr = { kind: 'call', name: 'bitnot', type, args };
  return [{ name: `${name} below zero`, call: { ...call, args: [{ ...bitmap, args: [complement] }] } }];
}

function requireMeasure(call: SetFunction): SetFunction {
  if (call.distinct) throw refusal(`${call.name}(DISTINCT …)`);
  if (MEASURES.includes(call.name)) return call;
  throw refusal(`${call.name}(), unlike ${MEASURES.join(', ')},`);
}

/** The summary sees rows as they are loaded, and a query sees them merged. The two must not differ. */
function checkAgainstMerging({ where, keys, measures }: Summary, definition: TableDefinition): void {
  const valueIn = (exprs: readonly Expr[]): StoredColumn | undefined =>
    [...referencedColumns(exprs)].map((id) => columnWithId(definition, id)).find(({ key }) => !key);
  const value = valueIn([...where, ...keys.map(({ expr }) => expr)]);
  if (value) {
    throw invalid(
      `A materialized view of an Aggregate table cannot filter or group by the value column '${value.name}'`,
    );
  }
  for (const { name, call } of measures) {
    const column = valueIn(call.args);
    if (column ? call.name === column.aggregation && call.args[0]?.kind === 'column' : IDEMPOTENT.includes(call.name))
      continue;
    throw invalid(
      `In a materialized view of an Aggregate table, '${name}' must be a value column under its own aggregation, ` +
        'or the min, max or union of keys',
    );
  }
}
