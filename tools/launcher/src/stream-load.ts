import { type IncomingMessage, request } from 'node:http';
import { pipeline, Readable } from 'node:stream';
import { json } from 'node:stream/consumers';

export type LoadBody = string | Uint8Array | AsyncIterable<string | Uint8Array>;

export interface LoadReply {
  readonly Status: string;
  readonly Message: string;
  readonly NumberLoadedRows?: number;
  readonly [field: string]: unknown;
}

/** Loads as `root` with no password, unless the headers hold an `authorization`. */
export async function streamLoad(
  port: number,
  database: string,
  table: string,
  body: LoadBody,
  headers: Record<string, string> = {},
): Promise<LoadReply> {
  const path = `/api/${encodeURIComponent(database)}/${encodeURIComponent(table)}/_stream_load`;
  const chunks = typeof body === 'string' || body instanceof Uint8Array ? [body] : body;
  const put = request({ host: '127.0.0.1', port, path, method: 'PUT', auth: 'root:', headers, agent: false });
  try {
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      put.on('response', resolve).on('error', reject);
      pipeline(Readable.from(chunks), put, (error) => {
        if (error) reject(error);
      });
    });
    return (await json(response)) as LoadReply;
  } finally {
    put.destroy();
  }
}
