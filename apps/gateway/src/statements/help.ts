import type { TextRow } from '@thetis/formats';
import { definitionsNamed, FAMILIES, type FunctionDefinition, functionNames } from '@thetis/sql-functions';
import type { HelpStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { type Result, rowsResult, textColumns } from './result';
import { namesLike } from './show/row-filter';

/** The category that holds all others. MySQL's clients suggest it. */
const CONTENTS = 'Contents';

function describe(name: string, { names, signature, summary }: FunctionDefinition): string {
  const others = names.filter((other) => other !== name);
  const also = others.length > 0 ? `\nAlso: ${others.join(', ')}` : '';
  return `${name}(${signature.takes}) -> ${signature.returns}\n${summary}${also}\n`;
}

function topicPage(name: string): Result {
  const description = definitionsNamed(name).map((definition) => describe(name, definition));
  return rowsResult(textColumns('name', 'description', 'example'), [[name, description.join('\n'), '']]);
}

function categoryPage(category: string): Result {
  const family = FAMILIES[category];
  const rows: TextRow[] = family
    ? [...new Set(family.flatMap(({ names }) => names))].sort().map((name) => [category, name, 'N'])
    : Object.keys(FAMILIES).map((name) => [category, name, 'Y']);
  return rowsResult(textColumns('source_category_name', 'name', 'is_it_category'), rows);
}

/** Gives one of MySQL's three shapes, which its clients tell apart by their columns. */
export async function help({ topic: wanted }: HelpStatement, context: StatementContext): Promise<Result> {
  const allCategories = [CONTENTS, ...Object.keys(FAMILIES)];
  // A name with `_` in it is also a pattern, which others could match.
  if (definitionsNamed(wanted.toLowerCase()).length > 0) return topicPage(wanted.toLowerCase());
  const topics = await namesLike(functionNames(), wanted, context);
  const categories = await namesLike(allCategories, wanted, context);
  const [only, ...more] = [...topics, ...categories];
  if (only !== undefined && more.length === 0) return topics.length > 0 ? topicPage(only) : categoryPage(only);
  const rows = [...topics.map((name) => [name, 'N']), ...categories.map((name) => [name, 'Y'])];
  return rowsResult(textColumns('name', 'is_it_category'), rows);
}
