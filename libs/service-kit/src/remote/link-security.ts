import { scrypt } from 'node:crypto';
import type { ConnectionOptions, TlsOptions } from 'node:tls';
import { promisify } from 'node:util';
import { explainSystemError, systemCodeOf } from '../system-error';
import { CONTROL_CHANNEL, STREAM_CHANNEL, TIMING } from './protocol';

/**
 * TLS 1.3 with a pre-shared key and no certificates. Each side proves that it has the key without sending it, a
 * recording can be neither read nor replayed, and no byte of a stranger's gets past the handshake.
 */
const TLS = { minVersion: 'TLSv1.3', ciphers: 'TLS_AES_128_GCM_SHA256' } as const;

/** As long as a caller may be silent: it may stall just after connecting. */
const HANDSHAKE_LIMIT_MS = TIMING.pingsToLoseCaller * TIMING.pingEveryMs;

/** Stretched, because a recorded handshake lets its holder try guesses. */
export function linkKeyOf(secret: string): Promise<Buffer> {
  return promisify<string, string, number, Buffer>(scrypt)(secret, 'thetis cluster link', 32);
}

export function serverSecurity(key: Buffer): TlsOptions {
  return {
    ...TLS,
    ALPNProtocols: [CONTROL_CHANNEL, STREAM_CHANNEL],
    handshakeTimeout: HANDSHAKE_LIMIT_MS,
    pskCallback: () => key,
  };
}

export function clientSecurity(key: Buffer, channel: string): ConnectionOptions {
  return {
    ...TLS,
    ALPNProtocols: [channel],
    pskCallback: () => ({ psk: key, identity: 'thetis' }),
    // Only a server that shows a certificate in place of the key is checked, and no certificate will do.
    ca: [],
    rejectUnauthorized: true,
    checkServerIdentity: () => new Error('it does not have the cluster secret'),
  };
}

const NOT_RPC = 'what listens there is not the --rpc-port of a Thetis service';

export function explainConnectFailure(error: unknown): string {
  if (/^ERR_SSL_.*ALERT/.test(systemCodeOf(error))) return 'it refused this --cluster-secret';
  return explainSystemError(error, {
    ECONNREFUSED: 'nothing listens there',
    ECONNRESET: 'it closed the connection',
    ENOTFOUND: 'its host name is unknown',
    EAI_AGAIN: 'its host name is unknown',
    EHOSTUNREACH: 'its host cannot be reached',
    ERR_SSL_WRONG_VERSION_NUMBER: NOT_RPC,
    ERR_SSL_PACKET_LENGTH_TOO_LONG: NOT_RPC,
  });
}
