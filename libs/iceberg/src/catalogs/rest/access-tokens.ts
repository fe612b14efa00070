import { untilAborted } from '@thetis/errors';
import { z } from 'zod';
import type { ClientCredentials } from '../iceberg-catalog';
import { exchange } from './exchange';

/** A token is replaced when this share of its life has passed. */
const USED_SHARE = 0.9;

const GRANT = z.object({ access_token: z.string().regex(/^[!-~]+$/), expires_in: z.coerce.number().nullish() });
const REFUSAL = z.object({ error: z.string(), error_description: z.string().nullish() });

/** OAuth 2's client credentials grant. Callers that need a token at once share one request. */
export class AccessTokens {
  private current: { readonly token: string; readonly renewAt: number } | undefined;
  private pending: Promise<string> | undefined;

  constructor(
    private readonly login: ClientCredentials,
    private readonly timeoutMs: number,
  ) {}

  get latest(): string | undefined {
    return this.current?.token;
  }

  /** `refused` is one that the catalog no longer takes. */
  async get(signal: AbortSignal, refused?: string): Promise<string> {
    const { current } = this;
    if (current && current.token !== refused && current.renewAt > performance.now()) return current.token;
    this.pending ??= this.request().finally(() => (this.pending = undefined));
    return untilAborted(this.pending, signal);
  }

  private async request(): Promise<string> {
    const { credential, scope, serverUri } = this.login;
    const colon = credential.indexOf(':');
    const body = new URLSearchParams({
      grant_type: 'client_credentials',
      ...(colon >= 0 && { client_id: credential.slice(0, colon) }),
      client_secret: credential.slice(colon + 1),
      scope,
    });
    const never = new AbortController().signal;
    const { status, json } = await exchange(new URL(serverUri), { method: 'POST', body }, this.timeoutMs, never);
    const grant = GRANT.safeParse(json).data;
    if (status !== 200 || !grant) {
      const refusal = REFUSAL.safeParse(json).data;
      const words = [`HTTP ${status}`, refusal?.error, refusal?.error_description].filter(Boolean).join(', ');
      throw new Error(`the OAuth server gave no token (${words})`);
    }
    const renewAt = performance.now() + (grant.expires_in ?? Infinity) * 1000 * USED_SHARE;
    this.current = { token: grant.access_token, renewAt };
    return grant.access_token;
  }
}
