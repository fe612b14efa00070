import { connect as connectTcp } from 'node:net';
import type { Endpoint, Row, SqlConnection, Tls } from '@thetis/connector-sql';
import mysql from 'mysql2';
import { csvEncoderFor } from './csv-encoder';
import { holdColumns } from './metadata';
import { streamRows } from './row-stream';

/** What a statement means, and which rows it yields, must not depend on the server's defaults. */
const SESSION_SETTINGS = `SET ${[
  'NAMES utf8mb4',
  "sql_mode = ''",
  "time_zone = '+00:00'",
  'autocommit = 1',
  'sql_auto_is_null = 0',
  'sql_select_limit = 18446744073709551615',
  // A slow reader holds the server's writes up for as long as its query may run.
  'net_write_timeout = 86400',
].join(', ')}`;

export async function connect(endpoint: Endpoint, tls: Tls | undefined, signal: AbortSignal): Promise<SqlConnection> {
  signal.throwIfAborted();
  const { host, port } = endpoint;
  const socket = connectTcp({ host, port, noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 });
  signal.addEventListener('abort', () => socket.destroy());
  const connection = mysql.createConnection({
    ...endpoint,
    stream: socket,
    ssl: tls && { ca: tls.ca, rejectUnauthorized: tls.verifyChain, verifyIdentity: tls.verifyHost },
    charset: 'utf8mb4_general_ci',
    flags: ['-LOCAL_FILES'],
    connectTimeout: 0,
    typeCast: (field) => field.string('utf8'),
  });
  // The running statement fails by itself, and the pool pings an idle connection before it uses it.
  connection.on('error', () => socket.destroy());

  const query = (sql: string): Promise<Row[]> =>
    new Promise((resolve, reject) => {
      connection.query<mysql.RowDataPacket[]>(sql, (error, rows) => (error ? reject(error) : resolve(rows)));
    });
  try {
    await query(SESSION_SETTINGS);
  } catch (error) {
    socket.destroy();
    throw error;
  }
  return {
    query,
    holdColumns: (table) => holdColumns(query, table),
    scan: (sql, request) =>
      // Only the connection's next statement waits for the lock's release.
      streamRows(connection, sql, csvEncoderFor(request)).once('end', () => {
        query('COMMIT').catch(() => socket.destroy());
      }),
    async cancel(cancelSignal) {
      // After a restart of the server, the id may be another session's.
      if (socket.destroyed) return;
      const side = await connect(endpoint, tls, cancelSignal);
      await side.query(`KILL QUERY ${connection.threadId}`).finally(() => side.close());
    },
    close() {
      if (!socket.destroyed) connection.end(() => socket.destroy());
      setImmediate(() => socket.destroy());
    },
  };
}
