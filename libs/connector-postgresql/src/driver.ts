import { once } from 'node:events';
import { connect as connectTcp, Socket } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import type { Endpoint, Row, SqlConnection, Tls } from '@thetis/connector-sql';
import pg from 'pg';
import { CopyOut } from './copy-out';
import { RowMender } from './row-mender';

const CANCEL_REQUEST_CODE = 80877102;

/** How values are printed must not depend on the server's or the role's defaults. */
const SESSION_SETTINGS = [
  "SET client_encoding = 'UTF8'",
  "SET DateStyle = 'ISO'",
  "SET IntervalStyle = 'postgres'",
  'SET extra_float_digits = 3',
  "SET bytea_output = 'hex'",
  // A snapshot from before the wait for a table's lock would miss the change that held it.
  "SET default_transaction_isolation = 'read committed'",
].join('; ');

/** Says all that `pg` would otherwise take from PG* variables and ~/.pgpass. */
class ExplicitClient extends pg.Client {
  declare readonly processID: number | null;
  declare readonly secretKey: number | null;

  constructor(
    private readonly endpoint: Endpoint,
    tls: Tls | undefined,
    socket: Socket,
  ) {
    const config = {
      host: endpoint.host,
      port: endpoint.port,
      user: endpoint.user,
      password: () => endpoint.password,
      ssl: tls !== undefined && {
        ca: tls.ca,
        rejectUnauthorized: tls.verifyChain,
        checkServerIdentity: tls.verifyHost ? checkServerIdentity : () => undefined,
      },
      sslnegotiation: 'postgres' as const,
      client_encoding: 'utf8',
      keepAlive: true,
      keepAliveInitialDelayMillis: 60_000,
      stream: () => socket,
      types: { getTypeParser: () => String },
    };
    super(config);
  }

  /** Overrides what `pg` sends first, as its options cannot turn off PGOPTIONS or PGREPLICATION. */
  getStartupConf(): Record<string, string> {
    const { user, database = user } = this.endpoint;
    return { user, database, application_name: 'thetis' };
  }
}

export async function connect(endpoint: Endpoint, tls: Tls | undefined, signal: AbortSignal): Promise<SqlConnection> {
  signal.throwIfAborted();
  const socket = new Socket();
  signal.addEventListener('abort', () => socket.destroy());
  const client = new ExplicitClient(endpoint, tls, socket);
  // The running statement fails by itself, and the pool pings an idle connection before it uses it.
  client.on('error', () => socket.destroy());
  try {
    await client.connect();
    await client.query(SESSION_SETTINGS);
  } catch (error) {
    // After a refusal of TLS, let the server hang up too: it may have no room for the next attempt until then.
    if (socket.writableEnded && !socket.closed) await once(socket, 'close');
    socket.destroy();
    throw error;
  }
  // The address, not the name: that may stand for several servers.
  const address = { host: socket.remoteAddress ?? endpoint.host, port: endpoint.port };
  return {
    query: async (sql) => [await client.query<Row>(sql)].flat().at(-1)?.rows ?? [],
    scan: (sql, request) => client.query(new CopyOut(sql, request.table, new RowMender(request))),
    cancel: (cancelSignal) => requestCancel(client, address, cancelSignal),
    close() {
      void client.end();
      setImmediate(() => socket.destroy());
    },
  };
}

async function requestCancel(
  { processID, secretKey }: ExplicitClient,
  address: { host: string; port: number },
  signal: AbortSignal,
): Promise<void> {
  const request = Buffer.alloc(16);
  [request.length, CANCEL_REQUEST_CODE, processID ?? 0, secretKey ?? 0].forEach((field, index) =>
    request.writeInt32BE(field, index * 4),
  );
  // The server closes the connection once it has passed the request on.
  const side = connectTcp({ ...address, signal }).end(request);
  await once(side.resume(), 'close');
}
