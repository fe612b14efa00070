import type { LakeField, LakeSchema } from '@thetis/lake';
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  mapOf,
  MAX_DECIMAL_PRECISION,
  MAX_NESTING_DEPTH,
  MAX_TIME_SCALE,
  SMALLINT,
  STRING,
  structOf,
  TEXTUAL_BYTES,
  TINYINT,
} from '@thetis/types';
import { z } from 'zod';
import { damagedLog } from './log/actions';
import type { Snapshot } from './log/replay';
import { checkProtocol, type ColumnMapping } from './protocol';

const PLAIN_TYPES = new Map<string, DataType>([
  ['boolean', BOOLEAN],
  ['byte', TINYINT],
  ['short', SMALLINT],
  ['integer', INT],
  ['long', BIGINT],
  ['float', FLOAT],
  ['double', DOUBLE],
  ['string', STRING],
  ['binary', TEXTUAL_BYTES],
  ['date', DATE],
  ['timestamp', datetime(MAX_TIME_SCALE)],
  ['timestamp_ntz', datetime(MAX_TIME_SCALE)],
]);

/** The widenings of the protocol, which keep every value. */
const WIDER = new Map([
  ['byte', /^(short|integer|long|double|decimal.*)$/],
  ['short', /^(integer|long|double|decimal.*)$/],
  ['integer', /^(long|double|decimal.*)$/],
  ['long', /^decimal/],
  ['float', /^double$/],
  ['date', /^timestamp_ntz$/],
  ['decimal', /^decimal/],
]);

const FIELD = z.object({
  name: z.string(),
  type: z.unknown(),
  metadata: z
    .object({
      comment: z.string().optional().catch(undefined),
      'delta.columnMapping.id': z.int().optional(),
      'delta.columnMapping.physicalName': z.string().optional(),
      'delta.typeChanges': z.array(z.object({ fromType: z.string(), toType: z.string() })).optional(),
    })
    .nullish(),
});
const STRUCT = z.object({ fields: z.array(FIELD) });
const NESTED = z.looseObject({ type: z.string() });

export interface DeltaColumn {
  readonly field: LakeField;
  /** As the log's schema spells it. */
  readonly sourceName: string;
  /** What statistics and partition values call it. */
  readonly physicalName: string;
  readonly isPartition: boolean;
  readonly comment?: string;
}

export interface DeltaSchema {
  readonly columns: ReadonlyMap<string, DeltaColumn>;
  readonly lake: LakeSchema;
}

type Shape = Omit<LakeField, 'name'>;

const unreadable = (name: string): Shape => ({ type: { kind: 'unsupported', name } });

function primitiveShape(name: string): Shape {
  const [, precision, scale] = (/^decimal\((\d+), ?(\d+)\)$/.exec(name) ?? []).map(Number);
  if (precision && scale !== undefined && scale <= precision && precision <= MAX_DECIMAL_PRECISION) {
    return { type: decimal(precision, scale) };
  }
  const type = /^(var)?char\(\d+\)$/.test(name) ? STRING : PLAIN_TYPES.get(name);
  return type ? { type, ...(name === 'timestamp' && { instant: true }) } : unreadable(name.slice(0, 100));
}

/** Spark leaves out the fields of the type `void`, which no file holds. */
const fieldsOf = (struct: unknown): z.infer<typeof FIELD>[] =>
  STRUCT.parse(struct).fields.filter(({ type }) => type !== 'void');

/** A nested type with a member that cannot be read cannot be read itself. */
function holding(members: readonly LakeField[], type: DataType): Shape {
  const fault = members.find((member) => member.type.kind === 'unsupported');
  return fault ? { type: fault.type } : { type, members };
}

function shapeOf(type: unknown, mapping: ColumnMapping, depth: number): Shape {
  if (typeof type === 'string') return primitiveShape(type);
  if (depth === MAX_NESTING_DEPTH) return unreadable(`nesting of over ${MAX_NESTING_DEPTH} levels`);
  const nested = NESTED.parse(type);
  const member = (name: string): LakeField => ({ name, ...shapeOf(nested[`${name}Type`], mapping, depth + 1) });
  if (nested.type === 'array') {
    const element = member('element');
    return holding([element], arrayOf(element.type));
  }
  if (nested.type === 'map') {
    const [key, value] = [member('key'), member('value')];
    return holding([key, value], mapOf(key.type, value.type));
  }
  if (nested.type !== 'struct') return unreadable(nested.type.slice(0, 100));
  const members = fieldsOf(nested).map((field) => lakeField(field, mapping, depth + 1));
  if (members.length === 0) return unreadable('struct with no fields');
  if (new Set(members.map(({ name }) => name)).size < members.length) throw new Error('a name is repeated');
  return holding(members, structOf(members.map(({ name, type }) => ({ name, type }))));
}

function lakeField({ name, type, metadata }: z.infer<typeof FIELD>, mapping: ColumnMapping, depth: number): LakeField {
  const stored = mapping === 'none' ? name : metadata?.['delta.columnMapping.physicalName'];
  const id = mapping === 'id' ? metadata?.['delta.columnMapping.id'] : undefined;
  if (stored === undefined || (mapping === 'id' && id === undefined)) throw new Error('a field is not mapped');
  const odd = metadata?.['delta.typeChanges']?.find(
    ({ fromType, toType }) => !WIDER.get(fromType.replace(/\(.*/, ''))?.test(toType),
  );
  const shape = odd
    ? unreadable(`${odd.fromType} changed to ${odd.toType}`.slice(0, 100))
    : shapeOf(type, mapping, depth);
  return { name: name.toLowerCase(), ...shape, storedNames: [stored], ...(id !== undefined && { id }) };
}

function parseSchema({ schemaString, partitionColumns }: Snapshot['metadata'], mapping: ColumnMapping): DeltaSchema {
  const partitions = new Set(partitionColumns?.map((name) => name.toLowerCase()));
  const columns = new Map<string, DeltaColumn>();
  for (const own of fieldsOf(JSON.parse(schemaString ?? ''))) {
    const field = lakeField(own, mapping, 0);
    if (columns.has(field.name)) throw new Error('a name is repeated');
    columns.set(field.name, {
      field,
      sourceName: own.name,
      physicalName: field.storedNames?.[0] ?? own.name,
      isPartition: partitions.delete(field.name),
      comment: own.metadata?.comment,
    });
  }
  if (partitions.size > 0 || columns.size === 0) throw new Error('it lacks a column');
  const fields = [...columns.values()].map(({ field }) => field);
  return { columns, lake: { matchBy: mapping === 'id' ? 'id' : 'name', fields } };
}

const schemas = new WeakMap<Snapshot, DeltaSchema>();

/** Refuses a table that cannot be read. */
export function schemaOf(snapshot: Snapshot): DeltaSchema {
  let schema = schemas.get(snapshot);
  if (schema) return schema;
  const mapping = checkProtocol(snapshot);
  try {
    schema = parseSchema(snapshot.metadata, mapping);
  } catch (error) {
    const cause = error instanceof Error && error.name === 'Error' ? `: ${error.message}` : '';
    throw damagedLog(snapshot.location, `its schema is not valid${cause}`);
  }
  schemas.set(snapshot, schema);
  return schema;
}
