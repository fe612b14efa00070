import { Glue, GlueServiceException } from '@aws-sdk/client-glue';
import { messageOf, OutcomeUnknown, ThetisError } from '@thetis/errors';
import { withoutSecrets } from '@thetis/storage';
import type { GlueAccess } from '../metastore-properties';

type Call<T> = (glue: Glue, options: { abortSignal: AbortSignal }) => Promise<T>;

/** What some of Glue's exceptions mean to a call, by their names. */
type Meanings<T> = Readonly<Record<string, () => T>>;

/** A connection that failed so has sent nothing. */
const UNSENT = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN)$/;

/** Every choice is made here, so that the SDK takes no keys and no address from the environment or from instance metadata. */
function open({ endpoint, region, keys }: GlueAccess, maxAttempts: number): Glue {
  process.env['AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED'] = 'true';
  return new Glue({
    endpoint,
    region,
    credentials: { ...keys },
    authSchemePreference: ['sigv4'],
    defaultsMode: 'standard',
    retryMode: 'standard',
    maxAttempts,
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 60_000 },
  });
}

export class GlueClient {
  private readonly retrying: Glue;
  private readonly once: Glue;
  private running = 0;
  private closed = false;

  constructor(
    private readonly catalog: string,
    private readonly access: GlueAccess,
  ) {
    this.retrying = open(access, 5);
    this.once = open(access, 1);
  }

  read<T, Other = never>(call: Call<T>, meanings: Meanings<Other>, signal: AbortSignal): Promise<T | Other> {
    return this.run(this.retrying, call, meanings, signal);
  }

  /** Sent once. */
  change<T, Other = never>(call: Call<T>, meanings: Meanings<Other>, signal: AbortSignal): Promise<T | Other> {
    return this.run(this.once, call, meanings, signal);
  }

  close(): void {
    this.closed = true;
    if (this.running === 0) for (const glue of [this.retrying, this.once]) glue.destroy();
  }

  private async run<T, Other>(
    glue: Glue,
    call: Call<T>,
    meanings: Meanings<Other>,
    signal: AbortSignal,
  ): Promise<T | Other> {
    signal.throwIfAborted();
    this.running++;
    try {
      return await call(glue, { abortSignal: signal });
    } catch (error) {
      const answer = error instanceof GlueServiceException ? error : undefined;
      const meaning = answer && Object.hasOwn(meanings, answer.name) ? meanings[answer.name] : undefined;
      if (meaning) return meaning();
      const code = error instanceof Error && 'code' in error ? String(error.code) : undefined;
      const words = answer ? `${answer.name}: ${answer.message}` : (code ?? messageOf(error));
      const { sessionToken = '', ...keys } = this.access.keys;
      const safe = withoutSecrets(words, { ...keys, sessionToken })
        .split('\n', 1)
        .join();
      const message = `Glue at ${this.access.endpoint} failed for catalog '${this.catalog}': ${safe}`;
      const wasRefused = answer
        ? (answer.$metadata.httpStatusCode ?? 500) < 500 && answer.name !== 'OperationTimeoutException'
        : UNSENT.test(code ?? '');
      if (glue === this.once && !wasRefused) throw new OutcomeUnknown(`${message}. The change may have been applied`);
      signal.throwIfAborted();
      throw new ThetisError('source-failed', message);
    } finally {
      this.running--;
      if (this.closed) this.close();
    }
  }
}
