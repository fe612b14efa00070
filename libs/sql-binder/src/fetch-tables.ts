import { ThetisError } from '@thetis/errors';
import { type InternalView, isView, type StoredQuery } from '@thetis/schema';
import {
  MAX_TREE_HEIGHT,
  parseQuery,
  type QueryNode,
  type TableFunctionNode,
  type TableNode,
} from '@thetis/sql-parser';
import { formatTableName, type Table, type TableName, type TableReference } from '@thetis/types';
import type { BindContext } from './bind-context';
import type { StatementState } from './environment';
import { parseHiveView } from './hive-views';
import { resolveTableReference } from './table-names';
import { asRecorded, callsForTable, nameOfCall, tableKey } from './views/sources';
import { inView } from './views/view-error';
import { namesTable, walkSyntax } from './views/walk-syntax';

const MAX_TABLE_REFERENCES = 1000;
const MAX_VIEW_DEPTH = 32;
const MAX_VIEW_CHARACTERS = 16 * 1024 * 1024;

/** `StatementState.table` gives each view with this: all that its query needs. */
export interface Expansion {
  readonly query: QueryNode;
  readonly table: StatementState['table'];
}

type NamedView = TableName & Pick<InternalView, 'view'>;

/** Where a piece of syntax stands. */
interface Place {
  /** The views around it, outermost first. */
  readonly views: readonly NamedView[];
  readonly stored?: StoredQuery;
  readonly height: number;
}

/**
 * Fetches, all at once, every table that `syntax` names, and those of its views, so that binding itself need not wait for
 * anything. `stored` is given if `syntax` is a stored query.
 */
export async function fetchTables(
  syntax: object,
  context: BindContext,
  stored?: StoredQuery,
): Promise<Pick<StatementState, 'table' | 'tableFunction'>> {
  const fetch = new Fetch(context);
  const table = await fetch.tablesOf(syntax, { views: [], stored, height: 0 });
  return { table, tableFunction: context.tableFunction && ((node) => fetch.resultOf(node)) };
}

/** Refuses a view that no statement could read within the limits. */
export async function checkExpansion(view: NamedView, context: BindContext): Promise<void> {
  await new Fetch(context).expand(view, { views: [], height: 0 });
}

/** A view counts towards the limits each time that it is named, since it is bound that often. */
class Fetch {
  private readonly tables = new Map<string, Promise<Table>>();
  private readonly results = new Map<string, Table>();
  private readonly recorded = new Map<TableFunctionNode, Table>();
  private references = 0;
  private characters = 0;

  constructor(private readonly context: BindContext) {}

  async tablesOf(syntax: object, place: Place): Promise<StatementState['table']> {
    const references: { node: TableNode; height: number }[] = [];
    const calls: TableFunctionNode[] = [];
    walkSyntax(syntax, ({ node, ctes, height }) => {
      if (place.views.length > 0 && place.height + height > MAX_TREE_HEIGHT) {
        throw tooMuch(`With its views, a statement may chain operators, joins or queries ${MAX_TREE_HEIGHT} deep`);
      }
      if (namesTable(node, ctes)) references.push({ node, height: place.height + height });
      if (callsForTable(node)) calls.push(node);
    });
    this.references += references.length + calls.length;
    if (this.references > MAX_TABLE_REFERENCES) {
      throw tooMuch(`A statement may refer to tables at most ${MAX_TABLE_REFERENCES} times, with those in its views`);
    }
    for (const [index, call] of calls.entries()) await this.call(call, index, place);
    const { session } = this.context;
    const resolve = (node: TableNode): TableReference =>
      resolveTableReference(node, place.stored ?? session, session.timeZone);
    const results = await Promise.allSettled(
      references.map(async ({ node, height }) => {
        const table = await this.fetch(resolve(node), place);
        return [
          tableKey(resolve(node)),
          isView(table) ? await this.expand(table, { ...place, height }) : table,
        ] as const;
      }),
    );
    // The first fault in the text is the one reported, whichever source answered first.
    const tables = new Map(
      results.map((result) => {
        if (result.status === 'rejected') throw result.reason;
        return result.value;
      }),
    );
    return (node) => {
      const table = tables.get(tableKey(resolve(node)));
      if (!table) throw new Error(`Table '${node.name.parts.join('.')}' was not fetched`);
      return table;
    };
  }

  private async call(node: TableFunctionNode, index: number, { views, stored }: Place): Promise<void> {
    if (!this.context.tableFunction) return;
    try {
      const table = this.results.get(callKey(node)) ?? (await this.context.tableFunction(node));
      this.results.set(callKey(node), table);
      const source = stored?.sources.find((each) => tableKey(each) === tableKey(nameOfCall(node, index)));
      if (source) this.recorded.set(node, asRecorded(table, source));
    } catch (error) {
      const view = views.at(-1);
      throw view ? inView(view, error) : error;
    }
  }

  resultOf(node: TableFunctionNode): Table {
    const table = this.recorded.get(node) ?? this.results.get(callKey(node));
    if (!table) throw new Error(`The function ${node.name}() was not called`);
    return table;
  }

  private async fetch(name: TableReference, { views, stored }: Place): Promise<Table> {
    const key = tableKey(name);
    const pending = this.tables.get(key) ?? this.context.getTable(name);
    this.tables.set(key, pending);
    try {
      const recorded = stored?.sources.find((source) => tableKey(source) === key);
      return recorded ? asRecorded(await pending, recorded) : await pending;
    } catch (error) {
      const view = views.at(-1);
      throw view ? inView(view, error) : error;
    }
  }

  async expand<View extends NamedView>(view: View, outer: Place): Promise<View & Expansion> {
    const views = [...outer.views, view];
    const start = outer.views.findIndex((each) => tableKey(each) === tableKey(view));
    if (start >= 0) {
      const cycle = views.slice(start).map(formatTableName).join(' -> ');
      throw new ThetisError('invalid-query', `A view may not read itself: ${cycle}`);
    }
    if (views.length > MAX_VIEW_DEPTH) throw tooMuch(`Views may be nested at most ${MAX_VIEW_DEPTH} deep`);
    const stored = view.view.query;
    this.characters += stored.sql.length;
    if (this.characters > MAX_VIEW_CHARACTERS) {
      throw tooMuch(`The views of a statement may expand to at most ${MAX_VIEW_CHARACTERS} characters`);
    }
    const query = view.view.dialect === 'hive' ? parseHiveView(view) : parseQuery(stored.sql);
    return { ...view, query, table: await this.tablesOf(query, { views, stored, height: outer.height }) };
  }
}

const callKey = ({ name, properties }: TableFunctionNode): string => JSON.stringify([name, properties]);

const tooMuch = (message: string): ThetisError => new ThetisError('limit-exceeded', message);
