import type { QueryNode, SelectNode, TableNode } from '@thetis/sql-parser';

/** A node of a syntax tree, and what is around it. */
export interface Visit {
  readonly node: object;
  /** The names that a WITH has taken. */
  readonly ctes: readonly string[];
  /** The number of nodes from the root to it, counted as the parser's limit counts them. */
  readonly height: number;
}

/** Visits each node, in the order of the text. */
export function walkSyntax(root: object, visit: (visited: Visit) => void): void {
  function walk(node: object, outerCtes: readonly string[], above: number): void {
    const height = 'kind' in node ? above + 1 : above;
    let ctes = outerCtes;
    const clause = (node as Pick<QueryNode, 'with'>).with;
    for (const cte of clause?.ctes ?? []) {
      const withIt = [...ctes, cte.name];
      walk(cte.query, clause?.recursive ? withIt : ctes, height);
      ctes = withIt;
    }
    visit({ node, ctes, height });
    for (const child of Object.values(node) as unknown[]) {
      if (typeof child === 'object' && child !== null && child !== clause) walk(child, ctes, height);
    }
  }
  walk(root, [], 0);
}

export const kindOf = (node: object): unknown => ('kind' in node ? node.kind : undefined);

export const isSelect = (node: object): node is SelectNode => kindOf(node) === 'select';

/** Whether the node names a table or a view, and not a CTE. */
export function namesTable(node: object, ctes: readonly string[]): node is TableNode {
  if (kindOf(node) !== 'table') return false;
  const [first = '', ...rest] = (node as TableNode).name.parts;
  return rest.length > 0 || !ctes.includes(first);
}
