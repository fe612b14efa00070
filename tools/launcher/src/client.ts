import { type Connection, type ConnectionOptions, createConnection, type FieldPacket } from 'mysql2/promise';

export type Row = (string | null)[];
export type ClientOptions = ConnectionOptions;

interface Result {
  readonly names: string[];
  readonly rows: Row[];
}

export interface Client {
  /** The driver's own connection, for column types, warnings and the like. */
  readonly connection: Connection;
  /** Each cell as the server sent it. A statement without a result set gives no rows. */
  rows(sql: string): Promise<Row[]>;
  /** The rows with their column names. */
  result(sql: string): Promise<Result>;
  end(): Promise<void>;
}

export async function connect(port: number, options: ClientOptions = {}): Promise<Client> {
  const connection = await createConnection({ host: '127.0.0.1', port, user: 'root', ...options });
  // A lost connection fails the next query; unheard, the event would end the process.
  connection.on('error', () => undefined);
  const result = async (sql: string): Promise<Result> => {
    const [rows, fields] = await connection.query({ sql, rowsAsArray: true, typeCast: (cell) => cell.string('utf8') });
    if (!Array.isArray(rows)) return { names: [], rows: [] };
    // Several statements give a list of field lists, with a gap for each that has no result set.
    const names = fields.flatMap((field: FieldPacket | undefined) => field?.name ?? []);
    return { names, rows: rows as unknown as Row[] };
  };
  return { connection, result, rows: async (sql) => (await result(sql)).rows, end: () => connection.end() };
}
