import { hasCode } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import {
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
  LARGEINT,
  NULL_TYPE,
  STRING,
  time,
  TINYINT,
} from '@thetis/types';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { fill, query, quote } from '../test/engine';
import { bindCall, bindSetFunction } from './bind';
import { ZONED_CAST } from './conversion/conversion-calls';
import { numberLiteral, stringLiteral } from './conversion/literals';
import { spellCast } from './conversion/spell-cast';
import type { FunctionDefinition } from './definition';
import { engineTypeName } from './engine-type';
import { FAMILIES, functionNames } from './registry';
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
];
const LITERALS = [numberLiteral('1'), stringLiteral('day'), stringLiteral('%Y %H %D')];

const column = (type: DataType): Expr => ({ kind: 'column', id: TYPES.indexOf(type), name: '', type });
const COLUMNS = TYPES.map((type, id) => `CAST(NULL AS ${engineTypeName(type)}) AS c${id}`).join(', ');

/** A cast, or a node that only the writer spells, stands as a NULL of its type. */
function write(expr: Expr): string {
  if (expr.kind === 'column') return `c${expr.id}`;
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
function argumentLists({ signature: { fewest, most } }: FunctionDefinition): Expr[][] {
  const counts = [...new Set([fewest, Math.min(most, 3)])];
  const firsts = [...TYPES.map(column), ...LITERALS];
  return counts.flatMap((length) =>
    firsts.flatMap((first) =>
      [first, literal(NULL_TYPE, null), ...LITERALS].map((rest) =>
        Array.from({ length }, (_, index) => (index === 0 ? first : rest)),
      ),
    ),
  );
}

test('no name has two meanings', () => {
  expect(DEFINITIONS.flatMap(({ names }) => names).sort()).toEqual(functionNames());
});

test.each(DEFINITIONS.map((definition) => [definition.names[0], definition] as const))(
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

const INTRODUCTION = `# Functions

The tables of \`libs/sql-functions\` generate this page: \`npx vitest run libs/sql-functions -u\`.

A function gives NULL for a NULL argument, unless its line says otherwise. Arguments are converted as
[types](types.md) describes. Brackets mark an optional argument, and \`...\` repeats one.

| In a signature | Means |
| --- | --- |
| \`text\` | Any value, as its text |
| \`number\`, \`integer\` | A number or an integer of any type. Text becomes a double or a bigint |
| \`member\` | An integer from 0 to 18446744073709551615, or its digits as text |
| \`comparable\` | Any value but a bitmap or an HLL |
| \`moment\` | A date or a datetime. Literal text takes the type that it spells; other text is a \`datetime(6)\` |
| \`clock\` | A moment or a time. Text such as \`09:00:00\` is a time |
| \`T\` | The common type of the arguments |
| \`same\` | The type of the first argument |
`;

function manualRow({ names: [name, ...aliases], signature, summary }: FunctionDefinition) {
  const also = aliases.length > 0 ? `. Also ${aliases.map((alias) => `\`${alias}\``).join(', ')}` : '';
  return `| \`${name}(${signature.takes})\` | ${signature.returns} | ${summary.replaceAll('|', '\\|')}${also} |`;
}

test('the manual lists every function', async () => {
  const sections = Object.entries(FAMILIES).map(
    ([title, family]) =>
      `\n## ${title}\n\n| Function | Result | Meaning |\n| --- | --- | --- |\n${family.map(manualRow).join('\n')}\n`,
  );
  const page = await format(INTRODUCTION + sections.join(''), { parser: 'markdown' });
  await expect(page).toMatchFileSnapshot('../../../docs/functions.md');
});
