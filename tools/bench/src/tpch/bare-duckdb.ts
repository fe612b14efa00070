import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import { columnList, dataFile, SEPARATOR, TABLES } from '@thetis/tpch';

/** The baseline: Thetis's DuckDB with its default settings, on a file, with the same types and rows in the same order. */
export async function withBareDuckdb(work: (connection: DuckDBConnection) => Promise<void>): Promise<void> {
  const directory = mkdtempSync(join(tmpdir(), 'thetis-bare-'));
  process.once('exit', () => rmSync(directory, { recursive: true, force: true }));
  const instance = await DuckDBInstance.create(join(directory, 'tpch.duckdb'), {
    autoinstall_known_extensions: 'false',
  });
  const connection = await instance.connect();
  try {
    for (const table of TABLES) {
      await connection.run(`CREATE TABLE ${table.name} (${columnList(table)})`);
      const file = dataFile(table).replaceAll("'", "''");
      await connection.run(`COPY ${table.name} FROM '${file}' (DELIMITER '${SEPARATOR}', HEADER false, QUOTE '')`);
    }
    await connection.run('CHECKPOINT');
    await work(connection);
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
