import { isDeepStrictEqual } from 'node:util';
import { type Expr, referencedColumns } from '@thetis/query-tree';
import type { ColumnNode, ExprNode } from '@thetis/sql-parser';
import type { Aliases, Clause } from '../expression/clause';
import { bindExpression } from '../expression/expression';
import { matchFields } from '../scope';
import type { Grouping } from './group-by';
import { copyOf, itemAt, itemsNamed, onlyItemNamed, type SelectItem } from './select-list';
import type { SetFunctions } from './set-functions';

/** How the clauses after the select list see its names. The precedence is Doris's. */
export class BlockNames {
  /** An input column comes first: in GROUP BY, and in the arguments of an aggregate. */
  readonly aliasesLast: Aliases;

  constructor(
    private readonly items: readonly SelectItem[],
    private readonly list: Clause,
    private readonly functions: SetFunctions,
  ) {
    this.aliasesLast = this.aliases([], () => false);
  }

  /** In HAVING, and in the QUALIFY of a block that groups, a grouping column comes first, then an alias, then any other column. */
  aliasesAfter(grouping: Grouping | undefined): Aliases {
    const keys = grouping?.keys.map(({ expr }) => expr) ?? [];
    const prefers = (input: Expr): boolean => keys.some((key) => isDeepStrictEqual(key, input));
    return { ...this.aliases(keys, (input) => !prefers(input)), prefers, inArguments: this.aliasesLast };
  }

  bindGroupKey(node: ExprNode): Expr {
    const { environment, scope } = this.list;
    const clause: Clause = { name: 'GROUP BY', environment, scope, aliases: this.aliasesLast };
    const isAlias = node.kind === 'column' && matchFields(scope.fields, node.parts).length !== 1;
    const item = isAlias ? onlyItemNamed(this.groupable(node), node, clause) : itemAt(this.items, node);
    return item ? this.functions.checkAllowed(item.expr, item.column.name, clause) : bindExpression(node, clause);
  }

  /** An aggregate is meant only if nothing else has its name, and is then refused. */
  private groupable(node: ColumnNode): readonly SelectItem[] {
    const aggregates = this.functions.aggregates.map(({ column }) => column.id);
    const plain = this.items.filter(({ expr }) => {
      const read = referencedColumns([expr]);
      return !aggregates.some((id) => read.has(id));
    });
    return itemsNamed(plain, node).length > 0 ? plain : this.items;
  }

  private aliases(keys: readonly Expr[], hides: Aliases['hides']): Aliases {
    const find: Aliases['find'] = (node, use) => {
      const [item] = itemsNamed(this.items, node);
      if (!item) return undefined;
      // A grouping key will be replaced by its column, so it needs no copy.
      const expr = keys.includes(item.expr) ? item.expr : copyOf(item, this.list, use);
      return this.functions.checkAllowed(expr, item.column.name, use);
    };
    return { names: this.items.map(({ column }) => column.name), hides, find };
  }
}
