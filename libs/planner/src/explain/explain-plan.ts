import { isExternal, mapChildren, type Query, type Relation, type Scan, type Select } from '@thetis/query-tree';
import { formatTableName } from '@thetis/types';
import type { PlanContext } from '../plan-context';
import { describeConditions, describeList, describeSetFunction, describeSortKeys } from './describe-expression';
import { prunePartitions, type Pruning } from './partition-pruning/prune-partitions';
import { qualifyColumns } from './qualify-columns';

interface Description {
  readonly title: string;
  /** Those that are empty are left out. */
  readonly facts?: Readonly<Record<string, string>>;
}

/** A planned query as an indented tree, a line at a time. An external scan shows what its source is asked. */
export async function explainPlan(
  query: Query,
  context: PlanContext,
  factsOfScans?: ReadonlyMap<number, readonly string[]>,
): Promise<string[]> {
  const prunings = await prunePartitions(query, context);
  const lines: string[] = [];
  const explain = (relation: Relation, indent: string, label: string): void => {
    const { title, facts = {} } = describe(relation, context);
    lines.push(indent + label + title);
    for (const [name, text] of Object.entries(facts)) if (text !== '') lines.push(`${indent}  | ${name}: ${text}`);
    const pruning = relation.kind === 'scan' && prunings.get(relation.id);
    if (pruning) lines.push(`${indent}  | ${describePruning(pruning)}`);
    for (const fact of (relation.kind === 'scan' && factsOfScans?.get(relation.id)) || [])
      lines.push(`${indent}  | ${fact}`);
    mapChildren(relation, (child) => {
      explain(child, `${indent}  `, labelOf(child, relation));
      return child;
    });
  };
  explain(query, '', '');
  return lines;
}

/** In Doris's words, which tools look for. */
function describePruning({ matching, total }: Pruning): string {
  const names = matching.map(({ name }) => name).join();
  return `partitions=${matching.length}/${total}${names && ` (${names})`}`;
}

function labelOf(child: Relation, parent: Relation): string {
  if (parent.kind === 'with') {
    const cte = parent.ctes.find(({ query }) => query === child);
    return cte ? `${cte.name} AS ` : '';
  }
  if (parent.kind === 'recursion') return child === parent.anchor ? 'FIRST ' : 'THEN ';
  const isSubquery =
    (parent.kind === 'lateral-view' && child !== parent.input) ||
    (parent.kind === 'select' && child !== parent.from) ||
    (parent.kind === 'join' && child !== parent.left && child !== parent.right);
  return isSubquery ? 'SUBQUERY ' : '';
}

function describe(relation: Relation, context: PlanContext): Description {
  switch (relation.kind) {
    case 'select':
      return describeSelect(relation);
    case 'scan':
      return describeScan(relation, context);
    case 'join':
      return {
        title: `${relation.type.toUpperCase()} JOIN${relation.hint ? ` [${relation.hint}]` : ''}`,
        facts: { on: describeConditions(qualifyColumns(relation.on, relation)) },
      };
    case 'asof-join':
      return {
        title: `ASOF ${relation.outer ? 'LEFT' : 'INNER'} JOIN`,
        facts: { on: describeConditions(relation.on), closest: describeConditions([relation.closest]) },
      };
    case 'set-operation':
      return { title: relation.operator.toUpperCase() + (relation.all ? ' ALL' : '') };
    case 'values':
      return { title: 'VALUES', facts: { rows: String(relation.rows.length) } };
    case 'with':
      return { title: 'WITH' };
    case 'cte-reference':
      return { title: `READ ${relation.name}` };
    case 'recursion':
      return { title: `RECURSIVE UNION${relation.all ? ' ALL' : ''}` };
    case 'numbers':
      return { title: 'NUMBERS', facts: { rows: relation.count } };
    case 'lateral-view':
      return {
        title: `LATERAL VIEW${relation.outer ? ' OUTER' : ''}`,
        facts: { columns: describeList(relation.columns), [`${relation.gives} of`]: describeList([relation.source]) },
      };
    case 'sample':
      return {
        title: `SAMPLE ${relation.size} ${relation.unit.toUpperCase()}`,
        facts: { seed: String(relation.seed ?? '') },
      };
  }
}

function describeSelect(select: Select): Description {
  const { keys = [], aggregates = [], sets } = select.aggregation ?? {};
  return {
    title: `SELECT${select.distinct ? ' DISTINCT' : ''}${select.perSplit ? ' FOR EACH SPLIT' : ''}`,
    facts: {
      output: describeList(select.outputs.map(({ column }) => column)),
      where: describeConditions(
        select.from?.kind === 'join' ? qualifyColumns(select.where, select.from) : select.where,
      ),
      'group by': describeList(keys.map(({ expr }) => expr)),
      'grouping sets': String(sets?.length ?? ''),
      aggregates: aggregates.map(({ call }) => describeSetFunction(call)).join(', '),
      having: describeConditions(select.having),
      windows: select.windows.map(({ call }) => describeSetFunction(call)).join(', '),
      qualify: describeConditions(select.qualify),
      'order by': describeSortKeys(select.orderBy),
      offset: String(select.offset ?? ''),
      limit: String(select.limit ?? ''),
    },
  };
}

function describeScan(scan: Scan, context: PlanContext): Description {
  const { table, columns, pushed } = scan;
  const title = `SCAN ${formatTableName(table)}`;
  if (!isExternal(scan)) {
    const rollup = 'rollup' in table && typeof table.rollup === 'string' ? ` (${table.rollup})` : '';
    return { title: title + rollup, facts: { columns: describeList(columns) } };
  }
  return {
    title: `${title} (${table.connector})`,
    facts: {
      QUERY: context.pushdownOf(table.connector).describe({ table, columns, pushed, timeZone: context.timeZone }),
      'filtered locally': describeConditions(scan.filters),
    },
  };
}
