import type { AlterJob, Deletion } from '@thetis/contracts';
import type { Session } from '@thetis/engine';
import { DUCKDB } from '@thetis/sql-writer';

/** Doris's `history_job_keep_max_second`. */
const KEPT_MS = 7 * 24 * 3_600_000;
const MOST_LISTED = 2000;

interface Entries {
  readonly alter: AlterJob;
  readonly deletion: Deletion;
}

export async function addHistory<Kind extends keyof Entries>(
  session: Session,
  databaseId: number,
  kind: Kind,
  entry: Entries[Kind],
): Promise<void> {
  const record = DUCKDB.string(JSON.stringify(entry));
  await session.run(`INSERT INTO store_history VALUES (${databaseId}, '${kind}', ${Date.now()}, ${record})`);
}

/** The latest entries, oldest first. */
export async function readHistory<Kind extends keyof Entries>(
  session: Session,
  databaseId: number,
  kind: Kind,
): Promise<Entries[Kind][]> {
  const rows =
    await session.rows(`SELECT record FROM store_history WHERE database_id = ${databaseId} AND kind = '${kind}'
    ORDER BY written_at DESC, rowid DESC LIMIT ${MOST_LISTED}`);
  return rows.reverse().map(([record = '']) => JSON.parse(record) as Entries[Kind]);
}

export async function pruneHistory(session: Session): Promise<void> {
  await session.run(`DELETE FROM store_history WHERE written_at < ${Date.now() - KEPT_MS}`);
}
