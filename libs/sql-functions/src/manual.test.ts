import { format } from 'prettier';
import { expect, test } from 'vitest';
import type { FunctionDefinition } from './definition';
import { FAMILIES } from './registry';

const INTRODUCTION = `# Functions

The tables of \`libs/sql-functions\` generate this page: \`npx vitest run libs/sql-functions/src/manual -u\`.

A function gives NULL for a NULL argument, unless its line says otherwise. Arguments are converted as
[types](types.md) describes. Brackets mark an optional argument, and \`...\` repeats one.
[Compatibility](compatibility.md#functions) lists what differs from Doris.

| In a signature | Means |
| --- | --- |
| \`boolean\`, \`tinyint\`, \`smallint\`, \`int\`, \`bigint\`, \`largeint\`, \`float\`, \`double\`, \`date\`, \`time\`, \`string\`, \`varbinary\`, \`json\`, \`variant\`, \`ipv4\`, \`ipv6\`, \`bitmap\`, \`hll\`, \`quantile_state\` | That type, to which an argument is cast |
| \`any\` | Any value, as it is. The function's line may narrow that |
| \`comparable\` | Any value but a bitmap, an HLL or a quantile state |
| \`text\` | Any value, as its text. As a result, a \`string\` if an argument is one, and else a \`varchar\` |
| \`bytes\` | Text or a \`varbinary\`. As a result, a string that [need not be UTF-8](compatibility.md#types) |
| \`number\`, \`integer\`, \`decimal\` | A number, an integer or a decimal of any width. Text becomes a double, or a bigint for an \`integer\` |
| \`member\` | An integer from 0 to 18446744073709551615, or its digits as text |
| \`moment\` | A date or a datetime. Literal text takes the type that it spells; other text is a \`datetime(6)\` |
| \`datetime\` | A moment as a datetime, with its digits after the second |
| \`clock\` | A moment or a time. Text such as \`09:00:00\` is a time |
| \`array\`, \`map\`, \`struct\` | One with members of any type. \`array<double>\` converts each element, and \`struct<min, max>\` names the fields |
| \`lambda\` | \`x -> expression\`, or \`(x, y) -> expression\` |
| \`T\` | The common type of the arguments |
| \`same\` | The type of the first argument |
| \`element\`, \`value\`, \`field\` | The type of the array's elements, of the map's values, or of the struct's field |
| \`rows\` | The rows of a [\`LATERAL VIEW\`](queries.md#lateral-view-and-unnest) |
| \`or\` | One of two types, by the arguments |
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

test('the introduction explains every word of the signatures', () => {
  const terms = INTRODUCTION.split('\n').map((line) => line.split('|')[1] ?? '');
  const explained = new Set(terms.join(' ').match(/\w+/g));
  const used = Object.values(FAMILIES)
    .flat()
    .flatMap(({ signature }) =>
      `${signature.takes} ${signature.returns.replace(/struct<.*>/, 'struct')}`.match(/\w+/g),
    );
  expect([...new Set(used)].filter((word) => !explained.has(word ?? ''))).toEqual([]);
});

test('no summary ends with a full stop, as the aliases follow one', () => {
  const all = Object.values(FAMILIES).flat();
  expect(all.filter(({ summary }) => summary.endsWith('.')).map(({ names }) => names[0])).toEqual([]);
});
