import { messageOf } from '@thetis/errors';
import { LARGEST_METADATA_BYTES } from '@thetis/lake';
import { parseJson } from '../../metadata/json-text';

/** Failures that come before any byte is sent. */
const NEVER_SENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT/;

export interface Answer {
  readonly status: number;
  /** Undefined for a body that is no JSON. */
  readonly json: unknown;
}

export class NoAnswer extends Error {
  constructor(
    message: string,
    readonly wasSent: boolean,
  ) {
    super(message);
  }
}

async function jsonOf(body: AsyncIterable<Uint8Array> | null): Promise<unknown> {
  const chunks = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    if (size > LARGEST_METADATA_BYTES) throw new Error(`its answer is longer than ${LARGEST_METADATA_BYTES} bytes`);
    chunks.push(chunk);
  }
  try {
    return parseJson(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}

/** No redirect is followed: it could lead a token or a secret to another host. */
export async function exchange(url: URL, init: RequestInit, timeoutMs: number, signal: AbortSignal): Promise<Answer> {
  const timeout = AbortSignal.timeout(timeoutMs);
  try {
    const response = await fetch(url, { ...init, redirect: 'manual', signal: AbortSignal.any([signal, timeout]) });
    return { status: response.status, json: await jsonOf(response.body) };
  } catch (error) {
    if (timeout.aborted) throw new NoAnswer(`${url.host} gave no answer in ${timeoutMs} ms`, true);
    const cause = (error instanceof Error && error.cause) || error;
    const reason = cause instanceof Error && 'code' in cause ? String(cause.code) : messageOf(cause);
    throw new NoAnswer(`${url.host} is out of reach (${reason})`, !NEVER_SENT.test(reason));
  }
}
