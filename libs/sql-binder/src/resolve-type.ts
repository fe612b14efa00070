import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import type { TypeNode } from '@thetis/sql-parser';
import {
  arrayOf,
  BIGINT,
  BITMAP,
  BOOLEAN,
  char,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  HLL,
  INT,
  IPV4,
  IPV6,
  JSON_TYPE,
  LARGEINT,
  mapOf,
  MAX_CHAR_LENGTH,
  MAX_DECIMAL_PRECISION,
  MAX_NESTING_DEPTH,
  MAX_TIME_SCALE,
  MAX_VARCHAR_LENGTH,
  nestingDepth,
  QUANTILE_STATE,
  SMALLINT,
  STRING,
  structOf,
  time,
  TINYINT,
  VARBINARY,
  varchar,
  VARIANT,
} from '@thetis/types';
import { refuseRepeatedNames } from './bind-context';

/** A bare `CHAR` is one byte long in a column, and of any length in a cast. */
export type TypeUse = 'column' | 'cast';

type Resolver = (node: TypeNode, use: TypeUse) => DataType;

const DEFAULT_DECIMAL = decimal(MAX_DECIMAL_PRECISION, 9);
const DECIMAL256_PRECISION = 76;
const FLOAT_BITS = 24;
const DOUBLE_BITS = 53;

const plain =
  (type: DataType): Resolver =>
  (node) =>
    atMost(0, node, type);

/** The number after an integer type is a display width, which means nothing. */
const integer =
  (type: DataType): Resolver =>
  (node) =>
    atMost(1, node, type);

/** The standard's `FLOAT(bits)`, which is how SQLAlchemy asks for a double. */
const resolveFloat: Resolver = (node) => {
  const bits = argument(node, 0, 'precision', 1, DOUBLE_BITS) ?? FLOAT_BITS;
  return atMost(1, node, bits > FLOAT_BITS ? DOUBLE : FLOAT);
};

const resolveDecimal: Resolver = (node) => {
  if (node.args.length === 0) return DEFAULT_DECIMAL;
  const [asked = 0] = node.args;
  if (asked > MAX_DECIMAL_PRECISION && asked <= DECIMAL256_PRECISION) {
    throw unsupported(`A DECIMAL of over ${MAX_DECIMAL_PRECISION} digits (enable_decimal256)`);
  }
  const precision = argument(node, 0, 'precision', 1, MAX_DECIMAL_PRECISION) ?? 0;
  return atMost(2, node, decimal(precision, argument(node, 1, 'scale', 0, precision) ?? 0));
};

const fractional =
  (make: (scale?: number) => DataType): Resolver =>
  (node) =>
    atMost(1, node, make(argument(node, 0, 'scale', 0, MAX_TIME_SCALE)));

const resolveChar: Resolver = (node, use) => {
  const length = argument(node, 0, 'length', 1, MAX_CHAR_LENGTH);
  return atMost(1, node, length === undefined && use === 'cast' ? STRING : char(length ?? 1));
};

const resolveVarchar: Resolver = (node, use) => {
  const length = argument(node, 0, 'length', 1, MAX_VARCHAR_LENGTH);
  return atMost(1, node, length === undefined && use === 'cast' ? STRING : varchar(length));
};

function memberType({ name, members = [] }: TypeNode, index: number, count: number, use: TypeUse): DataType {
  const member = members[index];
  if (member && member.name === undefined && members.length === count) return resolveType(member.type, use);
  const takes = count === 1 ? 'one type' : 'two types';
  throw new ThetisError('invalid-argument', `The type ${name.toUpperCase()} takes ${takes} in angle brackets`);
}

const resolveStruct: Resolver = ({ members = [] }, use) => {
  const fields = members.map(({ name, type, comment }) => {
    if (!name) throw new ThetisError('invalid-argument', 'Each field of a STRUCT needs a name, as in STRUCT<a:INT>');
    return { name: name.toLowerCase(), type: resolveType(type, use), comment };
  });
  refuseRepeatedNames(
    fields.map(({ name }) => name),
    'the STRUCT',
  );
  return structOf(fields);
};

const SPELLINGS: readonly (readonly [names: string, Resolver])[] = [
  ['boolean bool', plain(BOOLEAN)],
  ['tinyint', integer(TINYINT)],
  ['smallint', integer(SMALLINT)],
  ['int integer', integer(INT)],
  ['bigint signed', integer(BIGINT)],
  ['largeint unsigned', integer(LARGEINT)],
  ['float', resolveFloat],
  ['double real', plain(DOUBLE)],
  ['decimal decimalv2 decimalv3 numeric', resolveDecimal],
  ['date datev1 datev2', plain(DATE)],
  ['datetime datetimev1 datetimev2', fractional(datetime)],
  ['time timev2', fractional(time)],
  ['char character', resolveChar],
  ['varchar', resolveVarchar],
  ['string text', plain(STRING)],
  ['bitmap', plain(BITMAP)],
  ['hll', plain(HLL)],
  ['quantile_state', plain(QUANTILE_STATE)],
  ['varbinary', plain(VARBINARY)],
  ['ipv4', plain(IPV4)],
  ['ipv6', plain(IPV6)],
  ['json jsonb', plain(JSON_TYPE)],
  ['variant', plain(VARIANT)],
  ['array', (node, use) => arrayOf(memberType(node, 0, 1, use))],
  ['map', (node, use) => mapOf(memberType(node, 0, 2, use), memberType(node, 1, 2, use))],
  ['struct', resolveStruct],
];

const RESOLVERS = new Map(SPELLINGS.flatMap(([names, resolver]) => names.split(' ').map((name) => [name, resolver])));

const NOT_BUILT = ['agg_state', 'timestamp_ns', 'timestamptz'];

export function resolveType(node: TypeNode, use: TypeUse): DataType {
  const name = node.name.toUpperCase();
  if (NOT_BUILT.includes(node.name)) throw unsupported(`The type ${name}`);
  const resolver = RESOLVERS.get(node.name);
  if (!resolver) throw unknownName('invalid-query', `Unknown type '${node.name}'`, node.name, RESOLVERS.keys());
  const type = resolver(node, use);
  if (type.kind === 'time' && use === 'column') throw unsupported(`A column of the type ${name}`);
  if (nestingDepth(type) > MAX_NESTING_DEPTH) {
    throw new ThetisError('limit-exceeded', `A type may be nested at most ${MAX_NESTING_DEPTH} deep`);
  }
  return type;
}

function argument(node: TypeNode, index: number, what: string, least: number, most: number): number | undefined {
  const value = node.args[index];
  if (value === undefined || (value >= least && value <= most)) return value;
  const message = `The ${what} of ${node.name.toUpperCase()} must be from ${least} to ${most}, not ${value}`;
  throw new ThetisError('invalid-argument', message);
}

function atMost(count: number, node: TypeNode, type: DataType): DataType {
  if (node.args.length <= count && !node.members) return type;
  throw new ThetisError('invalid-argument', `Too many arguments for the type ${node.name.toUpperCase()}`);
}
