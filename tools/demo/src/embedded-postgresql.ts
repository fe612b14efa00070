import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';

/** Runs PostgreSQL in this process's memory, until the process ends. Resolves to its JDBC URL. */
export async function startPostgresql(setUp: string): Promise<string> {
  const db = await PGlite.create();
  await db.exec(setUp);
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 100 });
  await server.start();
  return `jdbc:postgresql://${server.getServerConn()}/postgres`;
}
