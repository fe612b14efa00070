import {
  conjuncts,
  type Expr,
  type ExprMapper,
  isMovable,
  type Join,
  operandsOf,
  type Relation,
  type Scan,
  type Select,
  substituteColumns,
} from '@thetis/query-tree';

/** Each level of derived table could double an expression that is put in the place of its name. */
const LARGEST_EXPRESSION = 1000;

/** A FROM clause with the derived tables around one scan dissolved, so that only joins stand above that scan. */
export interface Exposed {
  readonly scan: Scan;
  readonly from: Relation;
  /** The conditions of the dissolved tables. */
  readonly where: readonly Expr[];
  /** Rewrites an expression over the original clause to one over `from`. */
  readonly resolve: ExprMapper;
}

/** One for each wanted scan whose rows reach the block as they are, though perhaps dropped or repeated by joins. */
export function exposeScans(relation: Relation, isWanted: (scan: Scan) => boolean): Exposed[] {
  switch (relation.kind) {
    case 'scan':
      return isWanted(relation) ? [{ scan: relation, from: relation, where: [], resolve: resolver(new Map()) }] : [];
    case 'join':
      return unpaddedSides(relation).flatMap((side) =>
        exposeScans(relation[side], isWanted).map((exposed) => ({
          ...exposed,
          from: { ...relation, [side]: exposed.from, on: relation.on.map(exposed.resolve) },
        })),
      );
    case 'select':
      return relation.from && isPlain(relation)
        ? exposeScans(relation.from, isWanted).flatMap((exposed) => dissolve(relation, exposed) ?? [])
        : [];
    default:
      return [];
  }
}

/** A row of NULLs is no row of the table, so no summary has counted it. */
function unpaddedSides({ type }: Join): ('left' | 'right')[] {
  if (type === 'inner') return ['left', 'right'];
  if (type === 'full') return [];
  return type === 'right' ? ['right'] : ['left'];
}

function isPlain({ aggregation, distinct, windows, limit, offset, outputs }: Select): boolean {
  const keepsRows = !aggregation && !distinct && limit === undefined && offset === undefined;
  return keepsRows && windows.length === 0 && outputs.every(({ expr }) => isMovable(expr));
}

function dissolve({ outputs, where }: Select, below: Exposed): Exposed | undefined {
  const exprs = new Map(outputs.map(({ column, expr }) => [column.id, below.resolve(expr)]));
  if ([...exprs.values()].some((expr) => countNodes(expr) > LARGEST_EXPRESSION)) return undefined;
  return {
    ...below,
    where: [...below.where, ...where.map(below.resolve).flatMap(conjuncts)],
    resolve: resolver(exprs),
  };
}

function resolver(exprs: ReadonlyMap<number, Expr>): ExprMapper {
  return (expr) => substituteColumns(expr, (column) => exprs.get(column.id) ?? column);
}

function countNodes(expr: Expr): number {
  return operandsOf(expr).reduce((count, operand) => count + countNodes(operand), 1);
}
