import { createHash } from 'node:crypto';
import { type Kysely, sql } from 'kysely';

export type Row = Record<string, unknown>;
export type AnyDatabase = Kysely<Record<string, Row>>;

/** PostgreSQL takes 65,535 parameters in a statement. */
const BATCH_ROWS = 500;

/**
 * Replaces the target's rows with the source's, as `adapt` makes them, and reads them back. The tables are those that
 * the source has, so a new feature's are not forgotten. Resolves to the number of rows in each.
 */
export async function copyTables(
  source: AnyDatabase,
  target: AnyDatabase,
  adapt: (table: string, row: Row) => Row,
): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  for (const { name } of await source.introspection.getTables()) {
    await target.deleteFrom(name).execute();
    const written: string[] = [];
    for await (const batch of batchesOf(source, name, 'rowid')) {
      const rows = batch.map((row) => adapt(name, row));
      await target.insertInto(name).values(rows).execute();
      written.push(...rows.map(digestOf));
    }
    const read: string[] = [];
    for await (const batch of batchesOf(target, name, 'ctid')) read.push(...batch.map(digestOf));
    if (written.sort().join() !== read.sort().join())
      throw new Error(`the copy of the table ${name} reads differently`);
    counts.set(name, written.length);
  }
  return counts;
}

/** `position` is the database's own name for where a row lies. */
async function* batchesOf(database: AnyDatabase, table: string, position: string): AsyncGenerator<Row[]> {
  const ordered = database.selectFrom(table).selectAll().orderBy(sql.raw(position)).limit(BATCH_ROWS);
  for (let offset = 0; ; offset += BATCH_ROWS) {
    const rows = await ordered.offset(offset).execute();
    if (rows.length === 0) return;
    yield rows;
  }
}

function digestOf(row: Row): string {
  return createHash('sha256')
    .update(JSON.stringify(row, Object.keys(row).sort()))
    .digest('base64');
}
