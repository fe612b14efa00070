import type { CallContext } from '@thetis/contracts';
import { messageOf } from '@thetis/errors';
import { CONTRACT_TABLE } from '../contract-table';
import type { Logger } from '../logger';
import type { ContractName } from '../transport';
import { encode } from './frames';
import { Link, type LinkOptions } from './link';
import { OutgoingCall, type Peer } from './outgoing-call';
import type { Call } from './protocol';

export interface Invocation {
  readonly contract: ContractName;
  readonly method: string;
  readonly request: unknown;
  readonly body?: AsyncIterable<Uint8Array>;
  readonly context: CallContext;
}

/** Makes calls to other processes, over one link to each, which is opened again whenever it is needed. */
export class Caller {
  private readonly links = new Map<string, Link>();
  private lastId = 0;

  constructor(
    private readonly options: LinkOptions,
    private readonly log: Logger,
  ) {}

  async reply(peer: Peer, invocation: Invocation): Promise<unknown> {
    const ended = this.record(peer, invocation);
    try {
      const reply = await this.prepare(peer, invocation).reply(invocation.context.signal, invocation.body);
      ended();
      return reply;
    } catch (error) {
      ended(error);
      throw error;
    }
  }

  async *items(peer: Peer, invocation: Invocation): AsyncGenerator<unknown, void> {
    const ended = this.record(peer, invocation);
    let failure: unknown;
    try {
      yield* this.prepare(peer, invocation).items(invocation.context.signal);
    } catch (error) {
      failure = error;
      throw error;
    } finally {
      ended(failure);
    }
  }

  close(): void {
    for (const link of this.links.values()) link.close('this process is shutting down');
  }

  private prepare(peer: Peer, { contract, method, request, context }: Invocation): OutgoingCall {
    const { queryId, deadline } = context;
    const timeLeftMs = deadline === undefined ? CONTRACT_TABLE[contract].defaultLimitMs : deadline - Date.now();
    const call: Call = {
      id: ++this.lastId,
      contract,
      method,
      request: encode(request),
      queryId,
      timeLeftMs,
      to: peer.key,
    };
    return new OutgoingCall(peer, this.linkTo(peer), call, this.options.timing);
  }

  private linkTo({ host, port, service }: Peer): Link {
    const address = `${host}:${port}`;
    const known = this.links.get(address);
    if (known && !known.neglected) return known;
    const link = new Link({ host, port }, this.options);
    this.links.set(address, link);
    link.opened.catch(() => undefined);
    link.lost.addEventListener('abort', () => {
      if (this.links.get(address) === link) this.links.delete(address);
      if (link.name !== '') this.log.info({ to: service, address, why: messageOf(link.lost.reason) }, 'A link ended');
    });
    return link;
  }

  private record({ service: to }: Peer, { contract, method, context }: Invocation): (error?: unknown) => void {
    const began = Date.now();
    return (error) => {
      const failure = error === undefined ? undefined : messageOf(error);
      const { queryId } = context;
      this.log.debug({ queryId, to, call: `${contract}.${method}`, ms: Date.now() - began, failure }, 'Made a call');
    };
  }
}
