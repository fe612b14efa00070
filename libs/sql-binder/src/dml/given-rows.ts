import { ThetisError } from '@thetis/errors';
import type { Query } from '@thetis/query-tree';
import type { QueryNode, ValuesNode } from '@thetis/sql-parser';
import type { BoundBlock, Environment } from '../environment';
import { bindBlock, bindCell, valuesOf } from '../query/block';
import { carrierType, carry, towards } from './cells';
import { defaultOf, type FilledColumn } from './target';

/** The source, if it is a plain VALUES list, whose cells may be DEFAULT. */
export function listedRows(source: QueryNode): ValuesNode | undefined {
  return source.kind === 'values' && !source.with && !source.limit && source.orderBy.length === 0 ? source : undefined;
}

/** The rows of an INSERT, with an output for each of the named columns that is not generated. */
export function bindGivenRows(source: QueryNode, named: readonly FilledColumn[], environment: Environment): Query {
  const values = listedRows(source);
  const given = named.filter(({ generated }) => !generated);
  const generated = named.find((column) => column.generated);
  if (generated && !values) throw valueForGenerated(generated);
  const { relation, fields } = values ? bindRows(values, named, environment) : bindBlock(source, environment);
  if (fields.length !== given.length) throw countMismatch(given.length, fields.length, 'the query');
  return relation;
}

function valueForGenerated({ name }: FilledColumn): ThetisError {
  return new ThetisError('invalid-query', `Column '${name}' is generated, so it takes no value but DEFAULT`);
}

function countMismatch(columns: number, values: number, where: string): ThetisError {
  return new ThetisError(
    'column-count',
    `Column count doesn't match value count: ${columns} columns, and ${values} values in ${where}`,
  );
}

/** Each cell goes to its column by itself. A common type for them, as a query has, could change some. */
function bindRows({ rows }: ValuesNode, named: readonly FilledColumn[], environment: Environment): BoundBlock {
  const cells = rows.map((row, at) => {
    if (row.length !== named.length && row.length > 0) throw countMismatch(named.length, row.length, `row ${at + 1}`);
    return named.flatMap((column, index) => {
      const node = row[index]?.kind === 'default' ? undefined : row[index];
      if (column.generated && node) throw valueForGenerated(column);
      return column.generated ? [] : towards(column.type, bindCell(node ?? defaultOf(column), environment));
    });
  });
  const given = named.filter(({ generated }) => !generated);
  const types = given.map(({ type }, index) =>
    carrierType(
      cells.flatMap((row) => row[index] ?? []),
      type,
    ),
  );
  const carried = cells.map((row, at) =>
    given.flatMap((column, index) => {
      const [cell, type] = [row[index], types[index]];
      return cell && type ? carry(cell, type, column, at + 1, environment.statement.context.session) : [];
    }),
  );
  return valuesOf(carried, types, (index) => given[index]?.name ?? '', environment);
}
