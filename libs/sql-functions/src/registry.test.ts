import { hasCode } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import {
  arrayOf,
  BIGINT,
  BITMAP,
  BOOLEAN,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  formatType,
  HLL,
  IPV4,
  IPV6,
  JSON_TYPE,
  LARGEINT,
  mapOf,
  NULL_TYPE,
  QUANTILE_STATE,
  STRING,
  structOf,
  TEXTUAL_BYTES,
  time,
  TINYINT,
  VARBINARY,
  VARIANT,
} from '@thetis/types';
import { expect, test } from 'vitest';
import { fill, query, quote } from '../test/engine';
import { bindCall, bindSetFunction } from './bind';
import { ZONED_CAST } from './conversion/conversion-calls';
import { numberLiteral, stringLiteral } from './conversion/literals';
import { spellCast } from './conversion/spell-cast';
import { callName, type FunctionDefinition } from './definition';
import { engineTypeName } from './engine-type';
import { FAMILIES } from './registry';
import { spellCall, spellSetFunction } from './spell';

const DEFINITIONS = Object.values(FAMILIES).flat();
const SESSION = { timeZone: 'Europe/Paris', now: 0, user: 'root', catalog: 'internal', database: 'd', connectionId: 1 };
const TYPES = [
  NULL_TYPE,
  BOOLEAN,
  TINYINT,
  BIGINT,
  LARGEINT,
  FLOAT,
  DOUBLE,
  decimal(9, 2),
  decimal(38, 10),
  DATE,
  datetime(3),
  time(),
  STRING,
  BITMAP,
  HLL,
  QUANTILE_STATE,
  VARBINARY,
  TEXTUAL_BYTES,
  IPV4,
  IPV6,
  JSON_TYPE,
  VARIANT,
  arrayOf(BIGINT),
  arrayOf(STRING),
  arrayOf(arrayOf(DOUBLE)),
  mapOf(STRING, BIGINT),
  structOf([{ name: 'day', type: DATE }]),
];
const LITERALS = [numberLiteral('1'), stringLiteral('day'), stringLiteral('%Y %H %D')];

const column = (type: DataType): Expr => ({ kind: 'column', id: TYPES.indexOf(type), name: '', type });
const COLUMNS = TYPES.map((type, id) => `CAST(NULL AS ${engineTypeName(type)}) AS c${id}`).join(', ');

/** A cast, or a node that only the writer spells, stands as a NULL of its type. */
function write(expr: Expr): string {
  if (expr.kind === 'column') return `c${expr.id}`;
  if (expr.kind === 'lambda') return `lambda p: ${write(expr.body)}`;
  if (expr.kind === 'call' && expr.name !== ZONED_CAST)
    return fill(spellCall(expr, 'duckdb', { narrow: false }), ...expr.args.map(write));
  const value =
    expr.kind === 'literal' && expr.value !== null && expr.type.kind !== 'time' ? quote(expr.value) : 'NULL';
  return `CAST(${value} AS ${engineTypeName(expr.type)})`;
}

function spellOut({ kind, names: [name] }: FunctionDefinition, args: Expr[]): [sql: string, type: DataType][] {
  try {
    if (kind === 'scalar') {
      const expr = bindCall(name, args, SESSION);
      return [[write(expr), expr.type]];
    }
    const call = bindSetFunction(name, args, { distinct: false, orderBy: [], ignoreNulls: false, windowed: true });
    return [
      [fill(spellSetFunction(call, 'duckdb')?.replaceAll('$OVER', ' OVER ()'), ...call.args.map(write)), call.type],
    ];
  } catch (error) {
    if (hasCode(error, 'invalid-argument', 'unsupported')) return [];
    throw error;
  }
}

/** Each type as the first argument, and the same or a literal as the rest. */
function argumentLists({ signature: { fewest, most, takes } }: FunctionDefinition): Expr[][] {
  const counts = [...new Set([fewest, Math.max(fewest, Math.min(most, 3))])];
  const firsts = [...TYPES.map(column), ...LITERALS];
  if (takes.startsWith('lambda')) {
    const pair = structOf(['a', 'b'].map((name) => ({ name, type: DATE })));
    return [column(BOOLEAN), literal(pair, null)].flatMap((body) =>
      firsts.map((array): Expr[] => [{ kind: 'lambda', type: body.type, depth: 0, parameterCount: 1, body }, array]),
    );
  }
  return counts.flatMap((length) =>
    firsts.flatMap((first) =>
      [first, literal(NULL_TYPE, null), ...LITERALS].map((rest) =>
        Array.from({ length }, (_, index) => (index === 0 ? first : rest)),
      ),
    ),
  );
}

test('no name has two meanings', () => {
  const plain = DEFINITIONS.filter(({ applies }) => !applies).flatMap(({ names }) => names);
  const called = DEFINITIONS.map(callName);
  for (const names of [plain, called]) expect(names.filter((name, index) => names.indexOf(name) < index)).toEqual([]);
});

test.each(DEFINITIONS.map((definition) => [callName(definition), definition] as const))(
  'the engine gives %s the type that it was bound with',
  async (_, definition) => {
    const calls = [...new Map(argumentLists(definition).flatMap((args) => spellOut(definition, args)))];
    expect(calls).not.toEqual([]);
    const described = await query(`DESCRIBE SELECT ${calls.map(([sql]) => sql).join(', ')} FROM (SELECT ${COLUMNS})`);
    expect(calls.filter(([, type], index) => described[index]?.[1] !== engineTypeName(type))).toEqual([]);
  },
);

test.each(TYPES.map((type) => [formatType(type), type] as const))(
  'a cast to %s has that type in the engine',
  async (_, to) => {
    const casts = TYPES.flatMap((from, id) => {
      const template = spellCast(from, to, 'duckdb');
      return template === undefined ? [] : [fill(template, `c${id}`)];
    });
    const described = await query(`DESCRIBE SELECT ${casts.join(', ')} FROM (SELECT ${COLUMNS})`);
    expect(described.map(([, type]) => type)).toEqual(casts.map(() => engineTypeName(to)));
  },
);
