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
  SMALLINT,
  STRING,
  structOf,
  TEXTUAL_BYTES,
  TINYINT,
} from '@thetis/types';
import { Fault, overLimit } from '../faults';
import { MAX_COLUMNS, MAX_DEPTH } from '../limits';
import type { OrcField, Storage } from '../orc-file';
import { Message } from './message';

const TYPE = { kind: 1, subtypes: 2, fieldNames: 3, precision: 5, scale: 6, attributes: 7 };

/** By ORC's number for the kind. `varchar` is stored as `string` is. */
// prettier-ignore
const KINDS = [
  'boolean', 'byte', 'short', 'int', 'long', 'float', 'double', 'string', 'binary', 'timestamp', 'list', 'map', 'struct',
  'union', 'decimal', 'date', 'string', 'char', 'instant', 'geometry', 'geography',
] as const;

const SCALARS: Partial<Record<Storage, DataType>> = {
  boolean: BOOLEAN,
  byte: TINYINT,
  short: SMALLINT,
  int: INT,
  long: BIGINT,
  float: FLOAT,
  double: DOUBLE,
  date: DATE,
  timestamp: datetime(6),
  instant: datetime(6),
  'long-timestamp': datetime(6),
  string: STRING,
  char: STRING,
  binary: TEXTUAL_BYTES,
  uuid: STRING,
};

/** Hive 0.11's decimals have neither precision nor scale. This is what Hive reads them as. */
const UNBOUNDED_DECIMAL = decimal(38, 10);

/** As many as a `tinyint` can number. */
const MOST_VARIANTS = 128;

type Shape = Pick<OrcField, 'type' | 'storage' | 'members' | 'timeOfDay'>;

const refused = (name: string): Shape => ({ type: { kind: 'unsupported', name }, storage: 'unsupported', members: [] });

function attributesOf(type: Message): Map<string | undefined, string | undefined> {
  return new Map(Array.from(type.messages(TYPE.attributes), (pair) => [pair.text(1), pair.text(2)]));
}

function decimalShape(type: Message): Shape {
  const [precision = 0, scale = 0] = [type.number(TYPE.precision), type.number(TYPE.scale)];
  if (precision > MAX_DECIMAL_PRECISION || scale > (precision || MAX_DECIMAL_PRECISION))
    return refused(`decimal(${precision},${scale})`);
  return { type: precision === 0 ? UNBOUNDED_DECIMAL : decimal(precision, scale), storage: 'decimal', members: [] };
}

function nestedShape(storage: 'list' | 'map' | 'struct' | 'union', members: readonly OrcField[]): Shape {
  const [first, second] = members.map((member) => member.type);
  const unreadable = members.find((member) => member.storage === 'unsupported');
  if (unreadable) return { type: unreadable.type, storage: 'unsupported', members };
  if (!first) return refused('struct<>');
  if (storage === 'list' || storage === 'map')
    return { type: second ? mapOf(first, second) : arrayOf(first), storage, members };
  const fields = members.map(({ name, type }) => ({ name: name.toLowerCase(), type }));
  if (new Set(fields.map(({ name }) => name)).size < fields.length)
    return refused('struct with two members of one name');
  return { type: structOf(fields), storage, members };
}

class SchemaReader {
  private readonly seen = new Set<number>();

  constructor(
    private readonly types: readonly Uint8Array[],
    private readonly encrypted: ReadonlySet<number>,
  ) {}

  typeOf(column: number): Message {
    const type = this.types[column];
    if (!type || this.seen.has(column)) throw new Fault('its types do not form a tree');
    this.seen.add(column);
    return new Message(type);
  }

  members(type: Message, names: readonly string[], depth: number): OrcField[] {
    const columns = type.numbers(TYPE.subtypes);
    if (columns.length !== names.length) throw new Fault('a type has the wrong number of members');
    return columns.map((column, index) => this.field(names[index] ?? '', column, this.typeOf(column), depth + 1));
  }

  field(name: string, column: number, type: Message, depth: number): OrcField {
    const attributes = attributesOf(type);
    const id = attributes.get('iceberg.id') ?? '';
    // Without its key, an encrypted column would read as its masked copy.
    const isEncrypted = this.encrypted.has(column) || this.encrypted.has(0);
    const shape = isEncrypted ? refused('encrypted column') : this.shape(column, type, attributes, depth);
    return {
      name,
      column,
      ...shape,
      ...(/^\d{1,10}$/.test(id) && Number(id) < 2 ** 31 && { id: Number(id) }),
      ...(shape.storage === 'instant' && { instant: true }),
    };
  }

  private shape(column: number, type: Message, attributes: ReturnType<typeof attributesOf>, depth: number): Shape {
    const number = type.number(TYPE.kind) ?? 0;
    const kind = KINDS[number];
    if (kind === undefined) return refused(`ORC type ${number}`);
    if (kind === 'geometry' || kind === 'geography') return refused(kind);
    if (kind === 'decimal') return decimalShape(type);
    if (kind === 'list' || kind === 'map' || kind === 'struct' || kind === 'union') {
      if (depth > MAX_DEPTH) return refused(`nesting deeper than ${MAX_DEPTH}`);
      if (kind === 'union') return this.unionShape(column, type, depth);
      const names = { list: ['element'], map: ['key', 'value'], struct: type.texts(TYPE.fieldNames) };
      return nestedShape(kind, this.members(type, names[kind], depth));
    }
    if (kind === 'long' && attributes.get('iceberg.long-type') === 'TIME')
      return { type: STRING, storage: kind, timeOfDay: true, members: [] };
    let storage: Storage = kind;
    if (kind === 'long' && attributes.get('spark.sql.catalyst.type') === 'timestamp_ntz') storage = 'long-timestamp';
    if (kind === 'binary' && attributes.get('iceberg.binary-type') === 'UUID') storage = 'uuid';
    return { type: SCALARS[storage] ?? STRING, storage, members: [] };
  }

  /** A struct, as Trino shows it. The tags are the union's own data, which is stored as a `tinyint`'s is. */
  private unionShape(column: number, type: Message, depth: number): Shape {
    const names = type.numbers(TYPE.subtypes).map((_, index) => `field${index}`);
    if (names.length > MOST_VARIANTS) return refused(`uniontype of over ${MOST_VARIANTS} types`);
    const tag: OrcField = { name: 'tag', column, type: TINYINT, storage: 'byte', members: [] };
    return nestedShape('union', [tag, ...this.members(type, names, depth)]);
  }
}

/** `types` are the footer's, and `encrypted` the columns whose subtrees are. */
export function readFields(types: readonly Uint8Array[], encrypted: ReadonlySet<number>): OrcField[] {
  if (types.length > MAX_COLUMNS) throw overLimit('its schema', `${MAX_COLUMNS} columns and members`);
  const reader = new SchemaReader(types, encrypted);
  const root = reader.typeOf(0);
  if (KINDS[root.number(TYPE.kind) ?? 0] !== 'struct') return [reader.field('_col0', 0, root, 1)];
  return reader.members(root, root.texts(TYPE.fieldNames), 0);
}
