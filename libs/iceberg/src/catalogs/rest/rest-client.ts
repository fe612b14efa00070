import { setTimeout } from 'node:timers/promises';
import { messageOf, OutcomeUnknown, ThetisError } from '@thetis/errors';
import { SECRET_MASK } from '@thetis/storage';
import { z } from 'zod';
import { stringifyJson } from '../../metadata/json-text';
import type { RestAccess } from '../iceberg-catalog';
import { AccessTokens } from './access-tokens';
import { type Answer, exchange, NoAnswer } from './exchange';

const RETRY_DELAYS_MS = [200, 1000];
const BUSY = [429, 502, 503, 504];
const UNAUTHORIZED = [401, 419];

const SETTINGS = z.object({ prefix: z.string().nullish() }).nullish();
const CONFIG = z.object({ defaults: SETTINGS, overrides: SETTINGS });
const FAULT = z.object({ error: z.object({ message: z.string().nullish(), type: z.string().nullish() }) });

export interface RestCall<Reply> {
  readonly method: 'GET' | 'POST' | 'DELETE';
  /** Below the catalog's prefix, not yet escaped. */
  readonly path: readonly string[];
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly body?: unknown;
  readonly reply: z.ZodType<Reply>;
  /** By HTTP status, the errors that have a meaning of their own. Each is given the server's words. */
  readonly faults?: Readonly<Record<number, (words: string) => Error>>;
}

/** The HTTP side of a REST catalog. A read is tried again when the server is busy; a change never is. */
export class RestClient {
  private readonly tokens: AccessTokens | undefined;
  private prefix: string | undefined;

  constructor(
    private readonly catalog: string,
    private readonly access: RestAccess,
  ) {
    const { login, timeoutMs } = access;
    this.tokens = login && 'credential' in login ? new AccessTokens(login, timeoutMs) : undefined;
  }

  async call<Reply>(call: RestCall<Reply>, signal: AbortSignal): Promise<Reply> {
    // A URL resolves these, escaped or not.
    const dots = call.path.find((part) => /^\.{0,2}$/.test(part));
    if (dots !== undefined) throw new ThetisError('invalid-argument', `A REST catalog has no name '${dots}'`);
    this.prefix ??= await this.findPrefix(signal);
    return this.send(this.prefix, call, signal);
  }

  private async findPrefix(signal: AbortSignal): Promise<string> {
    const query = { warehouse: this.access.warehouse };
    const config = await this.send('', { method: 'GET', path: ['config'], query, reply: CONFIG }, signal);
    return config.overrides?.prefix ?? this.access.prefix ?? config.defaults?.prefix ?? '';
  }

  private async send<Reply>(prefix: string, call: RestCall<Reply>, signal: AbortSignal): Promise<Reply> {
    const parts = [this.access.uri, 'v1', prefix.replace(/^\/+|\/+$/g, ''), ...call.path.map(encodeURIComponent)];
    const url = new URL(parts.filter(Boolean).join('/'));
    for (const [name, value] of Object.entries(call.query ?? {}))
      if (value !== undefined) url.searchParams.set(name, value);

    const isChange = call.method !== 'GET';
    const { status, json } = await this.answerTo(url, call, signal);
    if (status >= 200 && status < 300) {
      const parsed = call.reply.safeParse(json);
      if (parsed.success) return parsed.data;
      throw this.failure(`the answer of ${url.host} is not that of an Iceberg REST catalog`, isChange);
    }
    const fault = FAULT.safeParse(json).data?.error;
    const words = this.withoutSecrets([fault?.type, fault?.message].filter(Boolean).join(': '));
    throw (
      call.faults?.[status]?.(words) ??
      this.failure(`${url.host} answered HTTP ${status}${words && ` (${words})`}`, isChange && status >= 500)
    );
  }

  private async answerTo(url: URL, call: RestCall<unknown>, signal: AbortSignal): Promise<Answer> {
    const delays = call.method === 'GET' ? [...RETRY_DELAYS_MS] : [];
    let refused: string | undefined;
    for (;;) {
      const token = await this.token(signal, refused);
      signal.throwIfAborted();
      try {
        const answer = await exchange(url, this.requestOf(call, token), this.access.timeoutMs, signal);
        if (this.tokens && refused === undefined && UNAUTHORIZED.includes(answer.status)) {
          refused = token;
          continue;
        }
        if (!BUSY.includes(answer.status) || delays.length === 0) return answer;
      } catch (error) {
        const mayBeApplied = call.method !== 'GET' && error instanceof NoAnswer && error.wasSent;
        if (!mayBeApplied) signal.throwIfAborted();
        if (delays.length === 0) throw this.failure(messageOf(error), mayBeApplied);
      }
      await setTimeout(delays.shift());
    }
  }

  private async token(signal: AbortSignal, refused?: string): Promise<string | undefined> {
    const { login } = this.access;
    if (login && 'token' in login) return login.token;
    return this.tokens?.get(signal, refused).catch((error: unknown) => {
      signal.throwIfAborted();
      throw this.failure(messageOf(error), false);
    });
  }

  private requestOf({ method, body }: RestCall<unknown>, token: string | undefined): RequestInit {
    const headers = {
      accept: 'application/json',
      ...(body !== undefined && { 'content-type': 'application/json' }),
      ...(token !== undefined && { authorization: `Bearer ${token}` }),
      ...(this.access.vendedCredentials && { 'x-iceberg-access-delegation': 'vended-credentials' }),
    };
    return { method, headers, body: body === undefined ? undefined : stringifyJson(body) };
  }

  private failure(cause: string, mayBeApplied: boolean): ThetisError {
    const message = `Catalog '${this.catalog}': ${this.withoutSecrets(cause)}`;
    return mayBeApplied ? new OutcomeUnknown(message) : new ThetisError('source-failed', message);
  }

  /** A server may quote what it was sent. */
  private withoutSecrets(text: string): string {
    const { login } = this.access;
    const given = login && ('token' in login ? login.token : login.credential.replace(/^[^:]*:/, ''));
    return [given, this.tokens?.latest]
      .reduce<string>((rest, secret) => (secret ? rest.replaceAll(secret, SECRET_MASK) : rest), text)
      .slice(0, 1000);
  }
}
