import type { BoundLoad, FieldMapping, LoadPart, LoadSpec } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { FileFormat } from '@thetis/formats';
import { type Column, type Expr, referencedColumns } from '@thetis/query-tree';
import { DELETE_SIGN, type InternalTable, type StoredColumn } from '@thetis/schema';
import { canCast, toCondition } from '@thetis/sql-functions';
import { STRING } from '@thetis/types';
import { sameName } from '../bind-context';
import { SIGN_COLUMN } from '../dml/insert';
import { choosePartitions } from '../partitions';
import { assignmentsOf, fieldsOf } from './load-columns';
import { cannotFill, checkGiven, checkOptions } from './load-rules';
import { type LoadContext, LoadScope, within } from './load-scope';
import { withMappingFunction } from './mapping-functions';

export interface BoundMapping {
  readonly load: BoundLoad;
  /** Fields that look like columns, but fill none and are read by no expression. */
  readonly unused: readonly string[];
}

interface LoadBinding extends LoadContext {
  readonly format: FileFormat;
  /** An assignment reads the field of a name, even after another assignment to that name. */
  readonly keepsFields?: boolean;
}

/** The spec's time zone takes the place of the session's. */
export function bindLoad(spec: LoadSpec, table: InternalTable, binding: LoadBinding): BoundMapping {
  const format = binding.format.kind;
  checkOptions(spec, table, format);
  const session = { ...binding.session, timeZone: spec.timeZone ?? binding.session.timeZone };
  const mapping = bindMapping(spec, table, { ...binding, session });
  const { fields, outputs, derived, precedingFilter, where } = mapping;
  const copied = outputs.filter(({ slot }) => slot < fields.length).map(({ column }) => column);
  const hasDefaults = table.definition.columns.some(({ id, default: value }) => value && copied.includes(id));
  const { strict, negative, dateOrder, decimalSeparator, update, newKeys = 'append' } = spec;
  const part: LoadPart = {
    table,
    partitions: spec.partitions && choosePartitions(table, spec.partitions),
    clock: { now: session.now, timeZone: session.timeZone },
    format,
    proleptic: binding.format.kind === 'orc' ? binding.format.proleptic : undefined,
    mapping,
    partial: update && { newKeys },
    flexible: update === 'flexible',
    marksMissing: format === 'json' && (update !== undefined || hasDefaults),
    strict,
    negative,
    dateOrder,
    decimalSeparator,
  };
  const read = referencedColumns([...derived, precedingFilter, where].filter((expr) => expr !== undefined));
  const isUsed = (name: string, slot: number): boolean =>
    name.startsWith('@') || read.has(slot) || fillable(table).some((column) => sameName(column.name, name));
  const listsFields = spec.columns?.some(({ value }) => value === undefined) ?? false;
  return {
    load: { part, format: binding.format, listsFields },
    unused: fields.filter((name, slot) => !isUsed(name, slot)),
  };
}

const fillable = ({ definition }: InternalTable): readonly StoredColumn[] =>
  definition.model === 'unique' ? [...definition.columns, SIGN_COLUMN] : definition.columns;

function bindMapping(spec: LoadSpec, table: InternalTable, binding: LoadBinding): FieldMapping {
  const scope = new LoadScope(binding);
  const fields = fieldsOf(spec, table);
  const { pathColumns = [] } = spec;
  const sources = new Map<string, Column>();
  for (const name of [...fields, ...pathColumns]) {
    const slot = scope.reveal(scope.add(name, STRING));
    if (!spec.selects) sources.set(name.toLowerCase(), slot);
  }
  const condition = (where: string, sql: string | undefined): Expr | undefined => {
    const expr = sql === undefined ? undefined : scope.bind(where, sql);
    return expr && within(where, () => toCondition(expr));
  };
  const precedingFilter = condition('the preceding filter', spec.precedingFilter);

  const columns = new Map(fillable(table).map((column) => [column.name.toLowerCase(), column]));
  const derived: Expr[] = [];
  const derive = (name: string, value: string, where: string): void => {
    const column = columns.get(name.toLowerCase());
    const bound = scope.bind(where, value, (node) => withMappingFunction(node, { name, column }));
    const expr = column?.id === DELETE_SIGN.id && spec.deleteOn ? within(where, () => toCondition(bound)) : bound;
    derived.push(expr);
    const slot = scope.add(name, expr.type);
    if (!spec.selects && !(binding.keepsFields && scope.find(name))) scope.reveal(slot);
    sources.set(name.toLowerCase(), slot);
  };
  for (const { name, value, where } of assignmentsOf(spec, table)) derive(name, value, where);
  // The load that this one cancels has added the defaults too.
  for (const [name, { key, default: value }] of spec.negative ? columns : []) {
    if (!key && value && !sources.has(name)) derive(name, 'default_value()', `the default of '${name}'`);
  }

  const given = [...columns].flatMap(([name, column]) => {
    const slot = sources.get(name);
    return slot ? { column: checkSource(column, slot), slot } : [];
  });
  checkGiven(spec, table, new Set(given.map(({ column }) => column.id)));
  for (const { column } of given) scope.reveal(scope.add(column.name, column.type));
  return {
    fields,
    constants: pathColumns.map(() => null),
    precedingFilter,
    derived,
    outputs: given.map(({ column, slot }) => ({ column: column.id, slot: slot.id })),
    where: condition('the WHERE condition', spec.where),
  };
}

function checkSource(column: StoredColumn, { type }: Column): StoredColumn {
  if (column.generated) {
    throw new ThetisError('invalid-query', `Column '${column.name}' is generated, so a load cannot give it a value`);
  }
  if (!canCast(type, column.type)) throw cannotFill(column, type);
  return column;
}
