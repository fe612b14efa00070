import type { IncomingMessage } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { interruptible } from '../resumed-read';
import { Interrupted } from '../volume';
import type { HdfsAccess } from './hdfs-properties';
import { HttpExchange } from './http-exchange';

const LONGEST_REPLY_BYTES = 64 << 20;
/** Before each round of the name nodes. */
const ROUND_DELAYS_MS = [0, 200, 1000];
const MAY_PASS = /^(Standby|Retriable|ObserverRetryOnActive)Exception$/;

const REMOTE_EXCEPTION = z.object({
  RemoteException: z.object({ exception: z.string(), message: z.string().nullish() }),
});

export class RemoteException extends Error {
  constructor(
    readonly exception: string,
    message: string,
  ) {
    super(`${exception}: ${message.split('\n', 1).join()}`);
  }
}

export interface Operation {
  readonly method: 'GET' | 'PUT' | 'DELETE';
  readonly path: string;
  readonly parameters: { readonly op: string } & Readonly<Record<string, string>>;
}

const ROOT = '/webhdfs/v1/';

const urlPathOf = (path: string): string => ROOT + path.split('/').map(encodeURIComponent).join('/');

/** A name node spells its redirect in Unicode's composed form, in which the path may be another file's. */
function dataNodeUrl(redirect: string, path: string): URL {
  const url = new URL(redirect);
  const root = url.pathname.indexOf(ROOT);
  if (root >= 0 && path !== path.normalize('NFC')) url.pathname = url.pathname.slice(0, root) + urlPathOf(path);
  return url;
}

/** The REST protocol of HDFS. */
export class WebHdfs {
  private readonly http = new HttpExchange();
  private active: string | undefined;

  constructor(private readonly access: HdfsAccess) {}

  async ask<T>(operation: Operation, reply: z.ZodType<T>, signal: AbortSignal): Promise<T> {
    const parsed = reply.safeParse(await jsonOf(await this.askNameNode(operation, signal)));
    if (!parsed.success) throw new Error('the answer is not that of a WebHDFS server');
    return parsed.data;
  }

  /** The name node sends the caller on to a data node. A gateway such as HttpFS may answer a read itself. */
  async transfer(
    operation: Operation,
    signal: AbortSignal,
    body?: AsyncIterable<Uint8Array>,
  ): Promise<IncomingMessage> {
    const first = await this.askNameNode(operation, signal);
    const { location } = first.headers;
    if (first.statusCode === 200 && !body) return first;
    first.resume();
    if (first.statusCode !== 307 || location === undefined) throw new Error('the name node named no data node');
    const second = await checked(
      await this.http.send(operation.method, dataNodeUrl(location, operation.path), signal, body),
    );
    if (second.statusCode === (body ? 201 : 200)) return second;
    second.destroy();
    throw new Error(`the data node answered HTTP ${second.statusCode ?? 0}`);
  }

  close(): void {
    this.http.close();
  }

  private async askNameNode({ method, path, parameters }: Operation, signal: AbortSignal): Promise<IncomingMessage> {
    const query = Object.entries({ ...parameters, 'user.name': this.access.user })
      .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
      .join('&');
    const target = `${urlPathOf(path)}?${query}`;
    const failures = new Map<string, string>();
    for (const delay of ROUND_DELAYS_MS) {
      if (delay > 0) await setTimeout(delay, undefined, { signal });
      for (const origin of new Set([this.active ?? [], this.access.nameNodes].flat())) {
        try {
          const response = await checked(await this.http.send(method, new URL(origin + target), signal));
          this.active = origin;
          return response;
        } catch (error) {
          if (!(error instanceof Interrupted) || signal.aborted) throw error;
          failures.set(origin, error.message);
        }
      }
    }
    throw new Interrupted([...failures.values()].join('; '));
  }
}

async function checked(response: IncomingMessage): Promise<IncomingMessage> {
  const { statusCode = 0 } = response;
  if (statusCode < 400) return response;
  const remote = REMOTE_EXCEPTION.safeParse(await jsonOf(response)).data?.RemoteException;
  if (remote) {
    const error = new RemoteException(remote.exception, remote.message ?? '');
    throw MAY_PASS.test(remote.exception) ? new Interrupted(error.message) : error;
  }
  if (statusCode === 401) throw new Error('the server asks for Kerberos or another login, which is not supported');
  if (statusCode >= 500) throw new Interrupted(`the server answered HTTP ${statusCode}`);
  throw new Error(`the server answered HTTP ${statusCode}; is that the name node's HTTP address?`);
}

/** Undefined for what is not JSON, and null for an empty body. */
async function jsonOf(response: IncomingMessage): Promise<unknown> {
  const chunks = [];
  let size = 0;
  for await (const chunk of interruptible(response)) {
    size += chunk.length;
    if (size > LONGEST_REPLY_BYTES) throw new Error(`the server's answer is longer than ${LONGEST_REPLY_BYTES} bytes`);
    chunks.push(chunk);
  }
  try {
    return size === 0 ? null : JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    return undefined;
  }
}
