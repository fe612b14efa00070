import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();

export const query = async (sql: string) => (await connection.runAndReadAll(sql)).getRowsJson();

/** Puts SQL into a template, as the writer does. */
export const fill = (template: string | undefined, ...args: string[]) =>
  `(${template?.replace(/\$(\d+|\*|DISTINCT|ORDER|OVER)/g, (_, marker: string) =>
    marker === '*' ? args.join(', ') : (args[Number(marker)] ?? ''),
  )})`;

export const quote = (text: string) => `'${text.replaceAll("'", "''")}'`;
