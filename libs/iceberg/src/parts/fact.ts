import { textOfValue } from '@thetis/lake';
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  datetime,
  INT,
  MAX_TIME_SCALE,
  STRING,
  structOf,
  zoneOffsetAt,
} from '@thetis/types';
import type { ManifestEntry, ManifestFile } from '../manifests/manifest';
import type { IcebergSchema, Snapshot, TableMetadata } from '../metadata/table-metadata';
import { dataTypeOfPrimitive } from '../table/data-types';
import type { Datum } from '../values/datum';
import { datumText } from '../values/datum-text';
import { isInstant, isNanoseconds, type Primitive } from '../values/primitive';

/** An array's or a struct's members are a list. */
export type Cell = string | number | bigint | boolean | null | undefined | readonly Cell[] | ReadonlyMap<Cell, Cell>;

/** A column of a table of facts, or a member of one. */
export interface Fact<Row> {
  readonly name: string;
  readonly type: DataType;
  readonly cell: (row: Row, timeZone: string) => Cell;
}

/** What the columns of a table of facts depend on. */
export interface PartShape {
  readonly metadata: TableMetadata;
  readonly schema: IcebergSchema;
}

export interface PartSource extends PartShape {
  readonly metadataLocation: string;
  readonly snapshot?: Snapshot;
  manifests(snapshot: Snapshot): Promise<readonly ManifestFile[]>;
  entries(manifest: ManifestFile): Promise<readonly ManifestEntry[]>;
}

/** A table of facts about a table, such as `t$snapshots`. */
export interface Part<Row> {
  /** It tells of one snapshot, which a query may choose. */
  readonly ofSnapshot?: boolean;
  facts(shape: PartShape): readonly Fact<Row>[];
  rows(source: PartSource): Iterable<Row> | AsyncIterable<Row>;
}

const ofType =
  (type: DataType) =>
  <Row>(name: string, cell: Fact<Row>['cell']): Fact<Row> => ({ name, type, cell });

export const text = ofType(STRING);
export const int = ofType(INT);
export const long = ofType(BIGINT);
export const flag = ofType(BOOLEAN);

const MOMENT = datetime(MAX_TIME_SCALE);

function clockText(microseconds: bigint, timeZone: string): string {
  const offset = zoneOffsetAt(timeZone, Number(microseconds / 1000n));
  return textOfValue(microseconds + BigInt(offset) * 1_000_000n, MOMENT);
}

export function moment<Row>(name: string, milliseconds: (row: Row) => number | undefined): Fact<Row> {
  return ofType(MOMENT)(name, (row, timeZone) => {
    const value = milliseconds(row);
    return value === undefined ? null : clockText(BigInt(value) * 1000n, timeZone);
  });
}

/** A value of one of the table's columns. Bytes are shown as hexadecimal digits, and a time of day as microseconds. */
export function stored<Row>(name: string, type: Primitive, datum: (row: Row) => Datum | null | undefined): Fact<Row> {
  const own = dataTypeOfPrimitive(type);
  const shown = own.kind === 'varbinary' || own.kind === 'unsupported' ? STRING : own;
  return ofType(shown)(name, (row, timeZone) => {
    const value = datum(row) ?? null;
    if (value === null) return null;
    if (isInstant(type)) return clockText((value as bigint) / (isNanoseconds(type) ? 1000n : 1n), timeZone);
    const spelled = datumText(type, value);
    // A bound may lie beyond the years that a date can have.
    return (own.kind === 'date' || own.kind === 'datetime') && !/^\d/.test(spelled) ? null : spelled;
  });
}

/** Nothing if it has no members, which no struct may. */
export function struct<Row>(name: string, members: readonly Fact<Row>[]): Fact<Row>[] {
  if (members.length === 0) return [];
  const taken = new Set<string>();
  const fields = members.map(({ name: own, type }) => {
    let unique = own.toLowerCase();
    while (taken.has(unique)) unique += '_';
    taken.add(unique);
    return { name: unique, type };
  });
  return [{ name, type: structOf(fields), cell: (row, timeZone) => members.map(({ cell }) => cell(row, timeZone)) }];
}

/** The same facts, of rows that hold theirs. */
export function within<Row, Inner>(facts: readonly Fact<Inner>[], inner: (row: Row) => Inner): Fact<Row>[] {
  return facts.map((fact) => ({ ...fact, cell: (row, timeZone) => fact.cell(inner(row), timeZone) }));
}
