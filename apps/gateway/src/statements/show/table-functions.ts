import { ThetisError, unsupported } from '@thetis/errors';
import type { TableFunctionNode } from '@thetis/sql-parser';
import { INTERNAL, type Table } from '@thetis/types';
import type { StatementContext } from '../context';
import { suppliedTable } from '../information-schema/system-table';
import { JOB_FUNCTIONS } from '../jobs/listings';
import { CATALOG_FUNCTIONS } from './catalogs';
import { ICEBERG_META, ICEBERG_META_PROPERTIES, icebergMeta } from './iceberg-meta';
import type { TableFunctions } from './listing';
import { MATERIALIZED_VIEW_FUNCTIONS } from './materialized-views';
import { NODE_FUNCTIONS } from './nodes';
import { PARTITION_FUNCTIONS } from './partitions';

/** Each is defined beside the SHOW whose rows it shares. Some of those run queries, and so may load after this module. */
const tableFunctions = (): TableFunctions => ({
  ...CATALOG_FUNCTIONS,
  ...JOB_FUNCTIONS,
  ...NODE_FUNCTIONS,
  ...PARTITION_FUNCTIONS,
  ...MATERIALIZED_VIEW_FUNCTIONS,
});

function argumentsOf({ name, properties }: TableFunctionNode, takes: readonly string[]): string[] {
  const invalid = (problem: string): Error => new ThetisError('invalid-argument', `${name}() ${problem}`);
  const given = new Map(Object.entries(properties).map(([key, value]) => [key.toLowerCase(), value]));
  const unknown = [...given.keys()].find((key) => !takes.includes(key));
  if (unknown !== undefined) throw invalid(`takes no property "${unknown}"`);
  return takes.map((key) => {
    const value = given.get(key);
    if (value === undefined) throw invalid(`needs the property "${key}"`);
    return value;
  });
}

/** The table that a call stands for, with its rows. */
export async function callTableFunction(node: TableFunctionNode, context: StatementContext): Promise<Table> {
  const { name } = node;
  if (name === ICEBERG_META) return icebergMeta(argumentsOf(node, ICEBERG_META_PROPERTIES), context);
  const [, entry] = Object.entries(tableFunctions()).find(([known]) => known === name) ?? [];
  if (!entry) throw unsupported(`The table function ${name}()`);
  const listing = await entry.list(argumentsOf(node, entry.takes), context);
  return suppliedTable({ catalog: INTERNAL, database: '', name }, listing);
}
