import { ThetisError } from '@thetis/errors';
import { MAX_TREE_HEIGHT } from './limits';
import { placeOf } from './position';

/** Freezes a finished tree, and refuses one that is too tall to recurse over. It begins at `offset` of `sql`. */
export function seal<Tree extends object>(tree: Tree, sql: string, offset: number): Tree {
  function visit(value: unknown, above: number): void {
    if (typeof value !== 'object' || value === null) return;
    if (Array.isArray(value)) {
      for (const item of value) visit(item, above);
    } else {
      const height = 'kind' in value ? above + 1 : above;
      if (height > MAX_TREE_HEIGHT) throw tooTall(sql, offset);
      for (const child of Object.values(value)) visit(child, height);
    }
    Object.freeze(value);
  }
  visit(tree, 0);
  return tree;
}

function tooTall(sql: string, offset: number): ThetisError {
  const problem = `chains operators, joins or queries more than ${MAX_TREE_HEIGHT} deep`;
  return new ThetisError('limit-exceeded', `The statement ${problem} (${placeOf(sql, offset)})`);
}
