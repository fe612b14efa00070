import { DuckDBConnection } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';
import { registerCallbacks } from '@thetis/engine';

const native = await duckdb.connect(await duckdb.open());
registerCallbacks(native);
const connection = new DuckDBConnection(native);

export const query = async (sql: string) => (await connection.runAndReadAll(sql)).getRowsJson();

/** Puts SQL into a template, as the writer does. */
export const fill = (template: string | undefined, ...args: string[]) =>
  `(${template?.replace(/\$(\d+|\*|DISTINCT|ORDER|OVER)/g, (_, marker: string) =>
    marker === '*' ? args.join(', ') : (args[Number(marker)] ?? ''),
  )})`;

export const quote = (text: string) => `'${text.replaceAll("'", "''")}'`;
