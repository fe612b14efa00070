import {
  type Cte,
  expressionsOf,
  isVolatile,
  project,
  type Query,
  type Relation,
  relationsIn,
  rewriteRelations,
} from '@thetis/query-tree';

/**
 * Puts a common table expression that is read once in its reader's place, where filters can reach into it.
 *
 *     WITH c AS (SELECT a FROM t) SELECT a FROM c WHERE a > 1
 *     SELECT a FROM (SELECT a FROM t) c WHERE a > 1
 */
export function inlineCtes(query: Query): Query {
  return rewriteRelations(query, (relation) => {
    if (relation.kind !== 'with') return relation;
    // Only the body and later expressions can read one, so the last is settled first.
    let result = { ...relation, ctes: [] as readonly Cte[] };
    for (const cte of relation.ctes.toReversed()) {
      const reads = relationsIn(result).filter((inner) => inner.kind === 'cte-reference' && inner.cte === cte.id);
      if (reads.length > 1 || (reads.length === 1 && isRandom(cte.query))) {
        result = { ...result, ctes: [cte, ...result.ctes] };
      } else {
        const ctes = result.ctes.map((later) => ({ ...later, query: inline(cte, later.query) }));
        result = { ...result, ctes, body: inline(cte, result.body) };
      }
    }
    return result.ctes.length === 0 ? result.body : result;
  });
}

/** Its one reader may be a correlated subquery, which would then run it for each row. */
function isRandom(query: Query): boolean {
  return relationsIn(query).some((relation) => relation.kind === 'sample' || expressionsOf(relation).some(isVolatile));
}

function inline(cte: Cte, reader: Query): Query {
  return rewriteRelations(reader, (relation): Relation => {
    if (relation.kind !== 'cte-reference' || relation.cte !== cte.id) return relation;
    const outputs = relation.columns.map(({ column, source }) => ({ column, expr: source }));
    return project(cte.query, outputs);
  });
}
