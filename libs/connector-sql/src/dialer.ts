import { readFile } from 'node:fs/promises';
import type { Endpoint, SqlConnection, SqlSource, Tls, TlsRequest } from './sql-source';

export type Dial = (signal: AbortSignal) => Promise<SqlConnection>;

/** Connects as the URL's TLS mode says. Only `prefer` ever falls back on plain text. */
export function dialer(source: SqlSource, endpoint: Endpoint, request: TlsRequest): Dial {
  // Remembered while it works, since servers log and count each handshake that is broken off.
  let knownToLackTls = false;
  return async (signal) => {
    if (request.mode !== 'disable' && !knownToLackTls) {
      try {
        return await source.connect(endpoint, await tlsFor(request), signal);
      } catch (error) {
        if (request.mode !== 'prefer' || !source.lacksTls(error)) throw error;
      }
    }
    knownToLackTls = false;
    const connection = await source.connect(endpoint, undefined, signal);
    knownToLackTls = true;
    return connection;
  };
}

async function tlsFor({ mode, caFile }: TlsRequest): Promise<Tls> {
  return {
    verifyChain: mode === 'verify-ca' || mode === 'verify-full',
    verifyHost: mode === 'verify-full',
    ca: caFile === undefined ? undefined : await readFile(caFile, 'utf8'),
  };
}
