import { format } from 'prettier';
import { expect, test } from 'vitest';
import type { FunctionDefinition } from './definition';
import { FAMILIES } from './registry';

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
