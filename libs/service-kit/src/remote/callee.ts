import { setMaxListeners } from 'node:events';
import type { CallContext, NodeInfo, ServiceName } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { Lifecycle } from '../lifecycle';
import type { Logger } from '../logger';
import type { Transport } from '../transport';
import { abortAtDeadline } from './deadline';
import { decode, encode } from './frames';
import { type Call, type Ending, failureOf, type Timing } from './protocol';

/** A cancellation may overtake a call that travels as HTTP, so it is kept for a while. */
const EARLY_CANCEL_MS = 60_000;

/** The calls of one caller's link. */
export class IncomingLink {
  private readonly calls = new Map<number, AbortController>();

  constructor(readonly from: ServiceName) {}

  begin(id: number): AbortController {
    const controller = this.calls.get(id) ?? new AbortController();
    this.calls.set(id, controller);
    return controller;
  }

  end(id: number): void {
    this.calls.delete(id);
  }

  cancel(id: number, reason: Error): void {
    if (!this.calls.has(id)) setTimeout(() => this.end(id), EARLY_CANCEL_MS).unref();
    this.begin(id).abort(reason);
  }

  /** Its caller is gone. */
  abandon(): void {
    for (const controller of this.calls.values()) controller.abort(this.gone());
  }

  gone(): ThetisError {
    return new ThetisError('cancelled', `Cancelled, because ${this.from} no longer waits for the answer`);
  }
}

/** What differs between a control message and an HTTP request. */
export interface Carrier {
  body?(signal: AbortSignal): AsyncIterable<Uint8Array>;
  /** Sends the items of a reply that streams. */
  stream?(items: AsyncIterable<unknown>, signal: AbortSignal): Promise<void>;
  end(ending: Ending, signal?: AbortSignal): Promise<void> | void;
}

export interface CalleeParts {
  readonly service: ServiceName;
  readonly handlers: Transport;
  /** Waits until this node has registered. */
  readonly self: (signal: AbortSignal) => Promise<Pick<NodeInfo, 'key'>>;
  readonly lifecycle: Lifecycle;
  readonly log: Logger;
  readonly timing: Timing;
}

/** Runs the calls of other processes, as work that a shutdown waits for. */
export class Callee {
  private key: string | undefined;

  constructor(private readonly parts: CalleeParts) {}

  async serve(link: IncomingLink, call: Call, carrier: Carrier): Promise<void> {
    const { service, lifecycle } = this.parts;
    const controller = link.begin(call.id);
    const clearDeadline = abortAtDeadline(controller, call);
    try {
      const mismatch = await this.mismatchOf(call);
      const why = lifecycle.state === 'stopping' ? 'it is shutting down' : mismatch;
      if (why !== undefined) {
        await carrier.end({ kind: 'refused', why });
        return;
      }
      const drain = new AbortController();
      drain.signal.addEventListener('abort', () => {
        controller.abort(new ThetisError('unavailable', `Cancelled, because ${service} is shutting down`));
      });
      const { signal } = controller;
      setMaxListeners(0, signal);
      const work = async (): Promise<void> => carrier.end(await this.run(link, call, carrier, signal), signal);
      // Some heartbeat is always waiting for news.
      await (call.method === 'heartbeat' ? work() : lifecycle.run(drain, work));
    } finally {
      clearDeadline();
      link.end(call.id);
    }
  }

  /** A node serves only once the registry has accepted it, so a worker with the wrong store never answers. */
  private async mismatchOf({ to }: Call): Promise<string | undefined> {
    const { self, timing } = this.parts;
    if (to === undefined) return undefined;
    this.key ??= await self(AbortSignal.timeout(timing.patienceMs)).then(
      ({ key }) => key,
      () => undefined,
    );
    if (this.key === undefined) return 'it has not registered with catalog-svc yet';
    return this.key === to ? undefined : 'another node has taken its address';
  }

  private async run({ from }: IncomingLink, call: Call, carrier: Carrier, signal: AbortSignal): Promise<Ending> {
    const { handlers, log } = this.parts;
    const { contract, method, queryId } = call;
    const began = Date.now();
    const context: CallContext = { queryId, signal, deadline: began + call.timeLeftMs };
    const entry = { queryId, from, call: `${contract}.${method}` };
    try {
      signal.throwIfAborted();
      const body = carrier.body ? [carrier.body(signal)] : [];
      const result = handlers.call(contract, method, [decode(call.request), ...body, context]);
      const value = encode(await (carrier.stream ? carrier.stream(result as AsyncIterable<unknown>, signal) : result));
      log.debug({ ...entry, ms: Date.now() - began }, 'Served a call');
      return { kind: 'done', value };
    } catch (error) {
      if (error instanceof ThetisError && error.code !== 'internal') {
        log.debug({ ...entry, ms: Date.now() - began, failure: error.message }, 'Served a call');
      } else {
        log.error({ ...entry, err: error }, 'A call met an unexpected error');
      }
      return { kind: 'failed', failure: failureOf(error) };
    }
  }
}
