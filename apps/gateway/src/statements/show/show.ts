import { bindRowFilter } from '@thetis/sql-binder';
import type { ExprNode, ShowFilterNode, ShowStatement, ShowSubjectNode } from '@thetis/sql-parser';
import type { StatementContext } from '../context';
import { bindContext, evaluate } from '../planning';
import { type Result, rowsResult } from '../result';
import { showCatalog, showCatalogs, showCreateCatalog } from './catalogs';
import type { Listing, Show, Shows } from './listing';
import { PARTITION_SHOWS } from './partitions';
import { SCHEMA_SHOWS } from './schema';
import {
  showCharset,
  showCollation,
  showEngines,
  showErrors,
  showProcesslist,
  showStatus,
  showVariables,
  showWarnings,
} from './server';
import { VIEW_SHOWS } from './views';

const SHOWS: Shows = {
  catalogs: { list: showCatalogs, likeColumn: 'CatalogName' },
  catalog: { list: showCatalog },
  'create-catalog': { list: showCreateCatalog },
  ...SCHEMA_SHOWS,
  ...PARTITION_SHOWS,
  ...VIEW_SHOWS,
  variables: { list: showVariables, likeIgnoresCase: true },
  status: { list: showStatus, likeIgnoresCase: true },
  processlist: { list: showProcesslist, likeColumn: 'Info' },
  warnings: { list: showWarnings, likeColumn: 'Message' },
  errors: { list: showErrors, likeColumn: 'Message' },
  engines: { list: showEngines, likeIgnoresCase: true },
  charset: { list: showCharset, likeIgnoresCase: true },
  collation: { list: showCollation, likeIgnoresCase: true },
};

function lowerCase(text: ExprNode): ExprNode {
  const plainCall = { star: false, distinct: false, orderBy: [], ignoreNulls: false, offset: 0 };
  return { kind: 'call', name: 'lower', args: [text], ...plainCall };
}

function conditionOf(filter: ShowFilterNode, entry: Show<ShowSubjectNode>, { columns }: Listing): ExprNode {
  if (filter.kind === 'where') return filter.condition;
  const fold = (text: ExprNode): ExprNode => (entry.likeIgnoresCase ? lowerCase(text) : text);
  return {
    kind: 'like',
    operand: fold({ kind: 'column', parts: [entry.likeColumn ?? columns[0]?.name ?? ''], offset: 0 }),
    pattern: fold({ kind: 'string', value: filter.pattern }),
    negated: false,
  };
}

export async function show(
  { subject, filter, orderBy, limit }: ShowStatement,
  context: StatementContext,
): Promise<Result> {
  const entry: Show<ShowSubjectNode> = SHOWS[subject.kind];
  const listing = await entry.list(subject, context);
  let { rows } = listing;
  if (filter !== undefined || orderBy.length > 0) {
    const where = filter && conditionOf(filter, entry, listing);
    const { query } = await bindRowFilter(listing, { where, orderBy }, await bindContext(context));
    rows = await evaluate(query, context);
  }
  return rowsResult(listing.columns, limit === undefined ? rows : rows.slice(limit.offset, limit.offset + limit.count));
}
