import { type AsyncView, columnWithId, type InternalTable, type InternalView } from '@thetis/schema';
import type { ColumnDefinition } from '@thetis/types';
import { formatProperties } from '../ddl/format-create-table';
import { quoteName, quoteText } from '../ddl/quoting';
import { portableText } from './portable-text';

const joined = (separator: string, ...parts: (string | false | undefined)[]): string =>
  parts.filter(Boolean).join(separator);

const commentClause = (comment: string | undefined): string => (comment ? `COMMENT ${quoteText(comment)}` : '');

/** The statement that makes the same view again, in any database. */
export function formatCreateView({ name, view }: InternalView): string {
  return joined(
    '\n',
    `CREATE VIEW ${quoteName(name)} ${columnList(view.columns)}`,
    commentClause(view.comment),
    `AS ${portableText(view.query)}`,
  );
}

/** Likewise for a table that has `definition.asyncView`. */
export function formatCreateAsyncView({ name, definition }: InternalTable): string {
  const { asyncView: view, columns, comment, distribution } = definition;
  if (!view) throw new Error(`Table '${name}' is not a materialized view`);
  const keys = columns.filter(({ key }) => key).map((column) => quoteName(column.name));
  const hashed = distribution?.columns.map((id) => quoteName(columnWithId(definition, id).name)) ?? [];
  const buckets = distribution?.buckets === undefined ? '' : `BUCKETS ${String(distribution.buckets).toUpperCase()}`;
  return joined(
    '\n',
    `CREATE MATERIALIZED VIEW ${quoteName(name)} ${columnList(columns)}`,
    `BUILD ${view.build.toUpperCase()} REFRESH ${view.method.toUpperCase()} ON ${trigger(view)}`,
    keys.length > 0 && `DUPLICATE KEY(${keys.join(', ')})`,
    commentClause(comment),
    distribution && joined(' ', 'DISTRIBUTED BY', hashed.length > 0 ? `HASH(${hashed.join(', ')})` : 'RANDOM', buckets),
    formatProperties({ ...definition.properties, ...view.properties }, '\n'),
    `AS ${portableText(view.query)}`,
  );
}

function trigger({ schedule }: AsyncView): string {
  if (!schedule) return 'MANUAL';
  const { every, unit, starts } = schedule;
  return joined(' ', `SCHEDULE EVERY ${every} ${unit.toUpperCase()}`, starts && `STARTS ${quoteText(starts)}`);
}

function columnList(columns: readonly ColumnDefinition[]): string {
  return `(${columns.map(({ name, comment }) => joined(' ', quoteName(name), commentClause(comment))).join(', ')})`;
}
