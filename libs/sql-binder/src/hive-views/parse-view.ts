import { hasCode } from '@thetis/errors';
import type { ViewDefinition } from '@thetis/schema';
import { type CallNode, type ExprNode, parseQuery, type QueryNode, type TableRefNode } from '@thetis/sql-parser';
import type { TableName } from '@thetis/types';
import { inView } from '../views/view-error';
import { kindOf, walkSyntax } from '../views/walk-syntax';
import { doubtAboutArguments, doubtAboutCast } from './constants';
import { cannotBind, mayDiffer } from './refusal';

const KINDS = new Set(
  `select set-operation nested expr star table derived join plain rows range current-row unbounded-preceding unbounded-following
  preceding following null boolean number string temporal column unary binary comparison logical not is between in-list in-query like
  case cast exists subquery call hint`.split(/\s+/),
);

/** By the name in Hive, the function here that gives the same values. `check-view.ts` holds them to fitting arguments. */
const FUNCTIONS = new Map([
  ...`count sum avg min max row_number rank dense_rank lag lead first_value last_value coalesce nvl nullif if abs concat upper lower ucase
  lcase trim ltrim rtrim substr substring instr year quarter month day dayofmonth hour minute second to_date datediff`
    .split(/\s+/)
    .map((name) => [name, name] as const),
  ...['length', 'char_length', 'character_length'].map((name) => [name, 'char_length'] as const),
]);

const QUOTED = /`[^`]*`|'[^']*'|"[^"]*"/g;
const TYPED_NUMBER = /(?<![\w.])\d+(\.\d*)?(e[+-]?\d+)?([YSLFD]|BD)\b/i;
/** Spark's name for the metastore. */
const SPARK_CATALOG = 'spark_catalog';

type Node = ExprNode | QueryNode | TableRefNode;

const withoutCatalog = (parts: readonly string[]): readonly string[] =>
  parts.length > 2 && parts[0]?.toLowerCase() === SPARK_CATALOG ? parts.slice(1) : parts;

function doubtAboutCall({ name, database, args }: CallNode): string | undefined {
  if (database !== undefined || !FUNCTIONS.has(name)) return `the function ${name}()`;
  if (name.endsWith('trim') && args.length > 1) return `${name}() of given characters`;
  // Position 0 is the first there, and a negative one counts differently.
  const isCounted = (arg: ExprNode): boolean => arg.kind === 'number' && /^[1-9]\d{0,8}$/.test(arg.text);
  return name.startsWith('substr') && !args.slice(1).every(isCounted) ? `${name}() from such a position` : undefined;
}

/** What, of a kind of node that both dialects have, may differ. */
function doubtAbout(node: Node): string | undefined {
  switch (node.kind) {
    case 'call':
      return doubtAboutCall(node) ?? doubtAboutArguments(node);
    case 'cast':
      return doubtAboutCast(node);
    case 'logical':
      return node.pipes && '||';
    case 'binary':
      return '+-*/'.includes(node.operator) ? undefined : `the operator ${node.operator}`;
    case 'table':
      if (withoutCatalog(node.name.parts).length > 2) return `the name ${node.name.parts.join('.')}`;
      return (node.sample ?? node.partitions) && 'the clause after the name of a table';
    case 'join': {
      // There, a comma binds as tightly as JOIN.
      const isLoose = node.right.kind === 'join' && /^(right|full)/.test(node.right.type);
      return isLoose ? 'an outer join after a comma' : undefined;
    }
    case 'set-operation': {
      const hasIntersection = node.operands.some(
        (each) => each.kind === 'set-operation' && each.operator === 'intersect',
      );
      return hasIntersection ? 'INTERSECT beside another set operator' : undefined;
    }
    default:
      return undefined;
  }
}

/** The same tree in our terms: a table's name matches in any letter case there, and `length` counts characters. */
function translated(node: unknown, key = ''): unknown {
  if (key === 'parts') return withoutCatalog(node as string[]).map((part) => part.toLowerCase());
  if (Array.isArray(node)) return node.map((item) => translated(item, key));
  if (typeof node === 'string') return ['name', 'qualifier'].includes(key) ? node.toLowerCase() : node;
  if (typeof node !== 'object' || node === null) return node;
  const copy = Object.fromEntries(Object.entries(node).map(([name, child]) => [name, translated(child, name)]));
  return kindOf(node) === 'call' ? { ...copy, name: FUNCTIONS.get((node as CallNode).name) } : copy;
}

function parse({ query: { sql }, refusal }: ViewDefinition): QueryNode {
  if (refusal !== undefined) throw cannotBind(refusal);
  if (sql.includes('\\')) throw mayDiffer('a backslash');
  const bare = sql.replace(QUOTED, (text) => (text.startsWith('`') ? '_' : "'"));
  // Hive joins two strings that touch, where we see a quote.
  if (bare.includes("''")) throw mayDiffer('a doubled quote');
  const [typed] = TYPED_NUMBER.exec(bare) ?? [];
  if (typed !== undefined) throw mayDiffer(`the number ${typed}`);
  try {
    return parseQuery(sql);
  } catch (error) {
    throw hasCode(error, 'syntax') ? cannotBind(`its text is not in our dialect (${error.message})`) : error;
  }
}

/** Refuses, by name, all syntax that is not known to mean in Hive and Spark what it means here. */
export function parseHiveView(view: TableName & { readonly view: ViewDefinition }): QueryNode {
  try {
    const query = parse(view.view);
    walkSyntax(query, ({ node }) => {
      if (kindOf(node) === undefined) return;
      const typed = node as Node;
      const what = KINDS.has(typed.kind) ? doubtAbout(typed) : `its ${typed.kind.replaceAll('-', ' ')}`;
      if (what !== undefined) throw mayDiffer(what);
    });
    return translated(query) as QueryNode;
  } catch (error) {
    throw inView(view, error);
  }
}
