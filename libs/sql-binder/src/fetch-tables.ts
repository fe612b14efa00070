import { ThetisError, unsupported } from '@thetis/errors';
import type { NameNode, QueryNode, TableNode } from '@thetis/sql-parser';
import type { BindContext } from './bind-context';
import type { StatementState } from './environment';
import { resolveTableName } from './table-names';

const MAX_TABLE_REFERENCES = 1000;

/** Fetches, all at once, every table that `syntax` names, so that binding itself need not wait for anything. */
export async function fetchTables(syntax: object, context: BindContext): Promise<StatementState['table']> {
  const names: NameNode[] = [];
  collectTableNames(syntax, [], names);
  if (names.length > MAX_TABLE_REFERENCES) {
    throw new ThetisError('limit-exceeded', `A statement may refer to tables at most ${MAX_TABLE_REFERENCES} times`);
  }
  const keyOf = (name: NameNode): string => JSON.stringify(resolveTableName(name, context.session));
  const distinct = [...new Map(names.map((name) => [keyOf(name), name]))];
  const results = await Promise.allSettled(
    distinct.map(
      async ([key, name]) => [key, await context.getTable(resolveTableName(name, context.session))] as const,
    ),
  );
  // The first fault in the text is the one reported, whichever source answered first.
  const tables = new Map(
    results.map((result) => {
      if (result.status === 'rejected') throw result.reason;
      return result.value;
    }),
  );
  return (name) => {
    const table = tables.get(keyOf(name));
    if (!table) throw new Error(`Table '${name.parts.join('.')}' was not fetched`);
    return table;
  };
}

function collectTableNames(node: object, outerCtes: readonly string[], names: NameNode[]): void {
  if (isTableNode(node)) {
    const [first = '', ...rest] = node.name.parts;
    if (rest.length > 0 || !outerCtes.includes(first)) names.push(node.name);
    return;
  }
  let ctes = outerCtes;
  const clause = (node as Pick<QueryNode, 'with'>).with;
  if (clause?.recursive) throw unsupported('WITH RECURSIVE');
  for (const cte of clause?.ctes ?? []) {
    collectTableNames(cte.query, ctes, names);
    ctes = [...ctes, cte.name];
  }
  for (const child of Object.values(node) as unknown[]) {
    if (typeof child === 'object' && child !== null && child !== clause) collectTableNames(child, ctes, names);
  }
}

function isTableNode(node: object): node is TableNode {
  return 'kind' in node && node.kind === 'table' && 'partitions' in node;
}
