import type { Expr } from '@thetis/query-tree';
import {
  arrayOf,
  BIGINT,
  BITMAP,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  DOUBLE,
  FLOAT,
  HLL,
  INT,
  IPV4,
  IPV6,
  isInteger,
  isSketch,
  isText,
  JSON_TYPE,
  LARGEINT,
  NULL_TYPE,
  mapOf,
  QUANTILE_STATE,
  SMALLINT,
  STRING,
  TEXTUAL_BYTES,
  TINYINT,
  VARBINARY,
  VARIANT,
  varchar,
} from '@thetis/types';
import { nth, typesOf } from './arguments';
import { canCast, castTo } from './conversion/cast-to';
import { clockTypeOf, isOpenText, timeInText } from './conversion/clock';
import { commonType, fractionDigits, numericType } from './conversion/common-type';
import { momentTypeOf } from './conversion/comparison';

/** The type that an argument is converted to, if it is taken at all. */
type ParameterRule = (arg: Expr, all: readonly Expr[]) => DataType | undefined;
type ResultRule = (args: readonly Expr[]) => DataType;

const FIXED_TYPES = {
  boolean: BOOLEAN,
  tinyint: TINYINT,
  smallint: SMALLINT,
  int: INT,
  bigint: BIGINT,
  largeint: LARGEINT,
  float: FLOAT,
  double: DOUBLE,
  date: DATE,
  bitmap: BITMAP,
  hll: HLL,
  quantile_state: QUANTILE_STATE,
  ipv4: IPV4,
  ipv6: IPV6,
  json: JSON_TYPE,
  variant: VARIANT,
  varbinary: VARBINARY,
};

const FIXED = Object.fromEntries(Object.entries(FIXED_TYPES).map(([name, type]) => [name, (): DataType => type]));

/** Takes any type of a kind as it is. */
const ofKind =
  (kind: DataType['kind'], forNull?: DataType): ParameterRule =>
  ({ type }) =>
    type.kind === kind ? type : type.kind === 'null' ? forNull : undefined;

const PARAMETERS: Readonly<Record<string, ParameterRule>> = {
  ...FIXED,
  any: ({ type }) => type,
  comparable: ({ type }) => (isSketch(type) ? undefined : type),
  T: (_, all) => commonType(typesOf(all)),
  text: ({ type }) => (isText(type) ? type : varchar()),
  number: ({ type }) => numericType(type),
  integer: ({ type }) => (isInteger(type) ? type : BIGINT),
  member: ({ type }) => (isInteger(type) || isText(type) ? type : LARGEINT),
  moment: momentTypeOf,
  datetime: (arg) => datetime(fractionDigits(momentTypeOf(arg))),
  clock: clockTypeOf,
  bytes: ({ type }) => (type.kind === 'varbinary' ? type : TEXTUAL_BYTES),
  array: ofKind('array', arrayOf(NULL_TYPE)),
  map: ofKind('map', mapOf(NULL_TYPE, NULL_TYPE)),
  struct: ofKind('struct'),
  lambda: ({ type }) => type,
};

const firstType: ResultRule = (args) => nth(args, 0).type;

const RESULTS: Readonly<Record<string, ResultRule>> = {
  ...FIXED,
  T: firstType,
  same: firstType,
  string: () => STRING,
  bytes: () => TEXTUAL_BYTES,
  datetime: () => datetime(),
  text: (args) => (args.some(({ type }) => type.kind === 'string') ? STRING : varchar()),
};

export interface Signature {
  /** As the manual and the error messages show it: `text, int, [int]`. */
  readonly takes: string;
  readonly returns: string;
  readonly parameters: readonly ParameterRule[];
  readonly fewest: number;
  readonly most: number;
}

/** Reads `(text, [int]) -> text`. Brackets mark an optional parameter, and `...` repeats the last. */
export function parseSignature(text: string): Signature {
  const [, takes = '', returns = ''] = /^\((.*)\) -> (.+)$/.exec(text) ?? [];
  const words = takes.split(', ').filter(Boolean);
  const parameters = words.map((word) => {
    const rule = parameterRule(word.replace(/[[\].]/g, ''));
    if (!rule) throw new Error(`Unknown parameter ${word} in ${text}`);
    return rule;
  });
  const fewest = words.filter((word) => !word.startsWith('[')).length;
  return { takes, returns, parameters, fewest, most: takes.includes('...') ? Infinity : words.length };
}

const ARRAY_OF = /^array<(.+)>$/;

/** `array<double>` converts each element as `double` would a value. */
function parameterRule(word: string): ParameterRule | undefined {
  const [, inner] = ARRAY_OF.exec(word) ?? [];
  if (inner === undefined) return PARAMETERS[word];
  const rule = parameterRule(inner);
  return (
    rule &&
    (({ type }) => {
      if (type.kind !== 'array' && type.kind !== 'null') return undefined;
      const item: Expr = { kind: 'column', id: 0, name: '', type: type.kind === 'array' ? type.element : type };
      const element = rule(item, [item]);
      return element && arrayOf(element);
    })
  );
}

/** The arguments as the signature takes them, or nothing if they do not fit it. */
export function convertArguments(signature: Signature, args: readonly Expr[], timeZone?: string): Expr[] | undefined {
  const { parameters, fewest, most } = signature;
  if (args.length < fewest || args.length > most) return undefined;
  const converted: Expr[] = [];
  let common: DataType | undefined;
  for (const [index, arg] of args.entries()) {
    const rule = parameters[Math.min(index, parameters.length - 1)];
    const type = rule === PARAMETERS.T ? (common ??= rule?.(arg, args)) : rule?.(arg, args);
    if ((rule === PARAMETERS.lambda) !== (arg.kind === 'lambda')) return undefined;
    if (!type || !canCast(arg.type, type)) return undefined;
    converted.push(rule === clockTypeOf && isOpenText(arg) ? timeInText(arg, timeZone) : castTo(arg, type, timeZone));
  }
  return converted;
}

/** Nothing, if the result is only described, and the function's `bind` step works it out. */
export function resultType({ returns }: Pick<Signature, 'returns'>, args: readonly Expr[]): DataType | undefined {
  const [, inner] = ARRAY_OF.exec(returns) ?? [];
  if (inner === undefined) return RESULTS[returns]?.(args);
  const element = resultType({ returns: inner }, args);
  return element && arrayOf(element);
}
