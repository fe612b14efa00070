export type IntegerKind = 'tinyint' | 'smallint' | 'int' | 'bigint' | 'largeint';

export interface IntegerType {
  readonly kind: IntegerKind;
}
export interface FloatingType {
  readonly kind: 'float' | 'double';
}
export interface DecimalType {
  readonly kind: 'decimal';
  readonly precision: number;
  readonly scale: number;
}
/** A wall clock with no zone. `scale` counts the digits after the second, 0 to 6. */
export interface DateTimeType {
  readonly kind: 'datetime';
  readonly scale: number;
}
/** A signed span of up to 838 hours. As in Doris, expressions have this type and columns do not. */
export interface TimeType {
  readonly kind: 'time';
  readonly scale: number;
}
/** `length` counts bytes of UTF-8. Neither kind pads. */
export interface SizedTextType {
  readonly kind: 'char' | 'varchar';
  readonly length: number;
}
export interface StringType {
  readonly kind: 'string';
  /** The digits of a source's number that no decimal holds. Clients see text, but it sorts and compares as a number. */
  readonly numeric?: true;
}
export type TextType = SizedTextType | StringType;
/** Bytes that need not be UTF-8. */
export interface BinaryType {
  readonly kind: 'varbinary';
  /** Doris calls this value text, as it does the result of `unhex`. It turns into text wherever text is needed. */
  readonly textual?: true;
}
/** A summary of many values, which merges with others of its kind. It has no order, equality or text. */
export interface SketchType {
  readonly kind: 'bitmap' | 'hll' | 'quantile_state';
}
export interface AddressType {
  readonly kind: 'ipv4' | 'ipv6';
}
export interface DocumentType {
  readonly kind: 'json' | 'variant';
}
export interface ArrayType {
  readonly kind: 'array';
  readonly element: DataType;
}
export interface MapType {
  readonly kind: 'map';
  readonly key: DataType;
  readonly value: DataType;
}
export interface StructField {
  /** In lower case. */
  readonly name: string;
  readonly type: DataType;
  readonly comment?: string;
}
export interface StructType {
  readonly kind: 'struct';
  readonly fields: readonly StructField[];
}
export type NestedType = ArrayType | MapType | StructType;
/** A source's column that Thetis cannot read. It is listed, and refused only when a query needs it. */
export interface UnsupportedType {
  readonly kind: 'unsupported';
  readonly name: string;
}

export type DataType =
  | { readonly kind: 'null' }
  | { readonly kind: 'boolean' }
  | IntegerType
  | FloatingType
  | DecimalType
  | { readonly kind: 'date' }
  | DateTimeType
  | TimeType
  | TextType
  | BinaryType
  | SketchType
  | AddressType
  | DocumentType
  | NestedType
  | UnsupportedType;

export const MAX_DECIMAL_PRECISION = 38;
export const MAX_TIME_SCALE = 6;
export const MAX_NESTING_DEPTH = 9;
export const MAX_CHAR_LENGTH = 255;
export const MAX_VARCHAR_LENGTH = 65533;

export const NULL_TYPE: DataType = { kind: 'null' };
export const BOOLEAN: DataType = { kind: 'boolean' };
export const TINYINT: IntegerType = { kind: 'tinyint' };
export const SMALLINT: IntegerType = { kind: 'smallint' };
export const INT: IntegerType = { kind: 'int' };
export const BIGINT: IntegerType = { kind: 'bigint' };
export const LARGEINT: IntegerType = { kind: 'largeint' };
export const FLOAT: FloatingType = { kind: 'float' };
export const DOUBLE: FloatingType = { kind: 'double' };
export const DATE: DataType = { kind: 'date' };
export const STRING: TextType = { kind: 'string' };
export const NUMERIC_TEXT: TextType = { kind: 'string', numeric: true };
export const BITMAP: SketchType = { kind: 'bitmap' };
export const HLL: SketchType = { kind: 'hll' };
export const QUANTILE_STATE: SketchType = { kind: 'quantile_state' };
export const VARBINARY: BinaryType = { kind: 'varbinary' };
export const TEXTUAL_BYTES: BinaryType = { kind: 'varbinary', textual: true };
export const IPV4: AddressType = { kind: 'ipv4' };
export const IPV6: AddressType = { kind: 'ipv6' };
export const JSON_TYPE: DocumentType = { kind: 'json' };
export const VARIANT: DocumentType = { kind: 'variant' };

export const decimal = (precision: number, scale: number): DecimalType => ({ kind: 'decimal', precision, scale });
export const datetime = (scale = 0): DateTimeType => ({ kind: 'datetime', scale });
export const time = (scale = 0): TimeType => ({ kind: 'time', scale });
export const char = (length: number): SizedTextType => ({ kind: 'char', length });
export const varchar = (length = MAX_VARCHAR_LENGTH): SizedTextType => ({ kind: 'varchar', length });
export const arrayOf = (element: DataType): ArrayType => ({ kind: 'array', element });
export const mapOf = (key: DataType, value: DataType): MapType => ({ kind: 'map', key, value });
export const structOf = (fields: readonly StructField[]): StructType => ({ kind: 'struct', fields });

export const INTEGER_BITS: Readonly<Record<IntegerKind, number>> = {
  tinyint: 8,
  smallint: 16,
  int: 32,
  bigint: 64,
  largeint: 128,
};

export const isInteger = (type: DataType): type is IntegerType => type.kind in INTEGER_BITS;
export const isFloating = (type: DataType): type is FloatingType => type.kind === 'float' || type.kind === 'double';
export const isNumeric = (type: DataType): type is IntegerType | FloatingType | DecimalType =>
  isInteger(type) || isFloating(type) || type.kind === 'decimal';
export const isText = (type: DataType): type is TextType =>
  type.kind === 'string' || type.kind === 'varchar' || type.kind === 'char';
export const isNumericText = (type: DataType): boolean => type.kind === 'string' && type.numeric === true;
export const isDateLike = (type: DataType): boolean => type.kind === 'date' || type.kind === 'datetime';
export const isSketch = (type: DataType): type is SketchType =>
  type.kind === 'bitmap' || type.kind === 'hll' || type.kind === 'quantile_state';
export const isAddress = (type: DataType): type is AddressType => type.kind === 'ipv4' || type.kind === 'ipv6';
export const isDocument = (type: DataType): type is DocumentType => type.kind === 'json' || type.kind === 'variant';
export const isNested = (type: DataType): type is NestedType =>
  type.kind === 'array' || type.kind === 'map' || type.kind === 'struct';

/** Whether a value's text, which is what a literal holds, says all of it. Other types have only the literal NULL. */
export const hasLiterals = (type: DataType): boolean =>
  isNumeric(type) || isText(type) || isDateLike(type) || ['boolean', 'time', 'null'].includes(type.kind);

/** The types that a nested type is made of. */
export function memberTypes(type: DataType): DataType[] {
  if (type.kind === 'array') return [type.element];
  if (type.kind === 'map') return [type.key, type.value];
  return type.kind === 'struct' ? type.fields.map((field) => field.type) : [];
}

/** How many arrays, maps and structs lie around the innermost member. */
export const nestingDepth = (type: DataType): number =>
  memberTypes(type).reduce((deepest, member) => Math.max(deepest, nestingDepth(member) + 1), 0);

/** The first to pass the test, of the type itself and its members at any depth. */
export function findType(type: DataType, test: (each: DataType) => boolean): DataType | undefined {
  if (test(type)) return type;
  for (const member of memberTypes(type)) {
    const found = findType(member, test);
    if (found) return found;
  }
  return undefined;
}

/** The same nested type with other members. `index` counts as `memberTypes` does. */
export function withMembers(type: NestedType, change: (member: DataType, index: number) => DataType): NestedType {
  if (type.kind === 'array') return arrayOf(change(type.element, 0));
  if (type.kind === 'map') return mapOf(change(type.key, 0), change(type.value, 1));
  return structOf(type.fields.map((field, index) => ({ ...field, type: change(field.type, index) })));
}

export function fitsInteger(value: bigint, type: IntegerType): boolean {
  return BigInt.asIntN(INTEGER_BITS[type.kind], value) === value;
}

/** The type as Doris spells it in `DESC` and `SHOW CREATE TABLE`. `comment` writes that of a struct's field. */
export function formatType(type: DataType, comment?: (text: string) => string): string {
  switch (type.kind) {
    case 'decimal':
      return `decimal(${type.precision},${type.scale})`;
    case 'char':
    case 'varchar':
      return `${type.kind}(${type.length})`;
    case 'datetime':
    case 'time':
      return type.scale === 0 ? type.kind : `${type.kind}(${type.scale})`;
    case 'string':
      return 'text';
    case 'varbinary':
      return type.textual ? 'text' : type.kind;
    case 'array':
    case 'map':
      return `${type.kind}<${memberTypes(type)
        .map((member) => formatType(member, comment))
        .join(',')}>`;
    case 'struct':
      return `struct<${type.fields.map((field) => formatField(field, comment)).join(',')}>`;
    case 'null':
    case 'unsupported':
      return `${type.kind}_type`;
    default:
      return type.kind;
  }
}

function formatField({ name, type, comment: text }: StructField, comment?: (text: string) => string): string {
  const quoted = /^[a-z_]\w*$/.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
  return `${quoted}:${formatType(type, comment)}${text && comment ? ` ${comment(text)}` : ''}`;
}

export function sameType(a: DataType, b: DataType): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind || formatType(a) !== formatType(b) || isNumericText(a) !== isNumericText(b)) return false;
  const others = memberTypes(b);
  return memberTypes(a).every((member, index) => sameType(member, others[index] ?? NULL_TYPE));
}
