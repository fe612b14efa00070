import { type Connection, type ConnectionOptions, createConnection } from 'mysql2/promise';

export type Row = (string | null)[];
export type ClientOptions = ConnectionOptions;

export interface Client {
  /** The driver's own connection, for column types, warnings and the like. */
  readonly connection: Connection;
  /** Each cell as the server sent it. A statement without a result set gives no rows. */
  rows(sql: string): Promise<Row[]>;
  end(): Promise<void>;
}

export async function connect(port: number, options: ClientOptions = {}): Promise<Client> {
  const connection = await createConnection({ host: '127.0.0.1', port, user: 'root', ...options });
  // A lost connection fails the next query; unheard, the event would end the process.
  connection.on('error', () => undefined);
  return {
    connection,
    async rows(sql) {
      const [result] = await connection.query({ sql, rowsAsArray: true, typeCast: (field) => field.string('utf8') });
      return Array.isArray(result) ? (result as unknown as Row[]) : [];
    },
    end: () => connection.end(),
  };
}
