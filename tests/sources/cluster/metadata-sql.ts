import pg from 'pg';

/** Runs a statement in a metadata database, as its administrator would. */
export async function inDatabase(url: string, sql: string) {
  const client = new pg.Client({ connectionString: url, ssl: false });
  await client.connect();
  return client
    .query({ text: sql, rowMode: 'array' })
    .then(({ rows }) => rows)
    .finally(() => client.end());
}
