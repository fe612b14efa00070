import { setMaxListeners } from 'node:events';
import { Agent } from 'node:http';
import type { Socket } from 'node:net';
import { connect } from 'node:tls';
import { ClientTCP } from '@nestjs/microservices';
import type { ServiceName } from '@thetis/contracts';
import { lastValueFrom } from 'rxjs';
import { FramedSocket } from './framed-socket';
import { clientSecurity, explainConnectFailure } from './link-security';
import {
  type Control,
  CONTROL_CHANNEL,
  NoAnswer,
  NotSent,
  PROTOCOL_VERSION,
  STREAM_CHANNEL,
  type Timing,
} from './protocol';
import { watchSilence } from './silence';

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface LinkOptions {
  readonly key: Buffer;
  readonly service: ServiceName;
  readonly timing: Timing;
}

const IDLE_STREAM_CONNECTIONS = 16;
const REQUEST_BYTES_PER_PING = 512 * 1024;
const MAX_LEEWAY_PINGS = 120;

class ControlClient extends ClientTCP {
  /** Each call reports its own failure. */
  override handleError(): void {}
}

/**
 * One connection to a peer for control messages, and a pool of others for streams. Its pings vouch for both, so a call
 * may be silent for as long as it needs. A link that is lost stays lost.
 */
export class Link {
  /** Resolves once the peer has answered. Rejects with `NotSent`. */
  readonly opened: Promise<void>;
  readonly streams = new Agent({ keepAlive: true, maxFreeSockets: IDLE_STREAM_CONNECTIONS });
  /** The peer's name for this link. */
  name = '';
  private readonly client: ControlClient;
  private readonly loss = new AbortController();
  private socket: Socket | undefined;
  private leewayPings = 0;
  private calls = 0;
  private pingedAt = performance.now();

  constructor(
    private readonly address: Address,
    private readonly options: LinkOptions,
  ) {
    const tlsOptions = clientSecurity(options.key, CONTROL_CHANNEL);
    this.client = new ControlClient({ ...address, socketClass: FramedSocket, tlsOptions });
    Object.assign(this.streams, { createConnection: () => this.connectStream() });
    setMaxListeners(0, this.lost);
    this.opened = this.open().catch((error: unknown) => {
      const why = this.lost.aborted ? (this.lost.reason as Error).message : explainConnectFailure(error);
      this.close(why);
      throw new NotSent(why);
    });
  }

  /** Its reason is a `NoAnswer`. */
  get lost(): AbortSignal {
    return this.loss.signal;
  }

  /** This process has stalled for so long that the peer may have hung up unnoticed. It takes no new call. */
  get neglected(): boolean {
    const { pingEveryMs, pingsToLoseCaller } = this.options.timing;
    return performance.now() - this.pingedAt > (pingsToLoseCaller - 2) * pingEveryMs;
  }

  async send<Name extends keyof Control>(name: Name, message: Control[Name][0]): Promise<Control[Name][1]> {
    if (this.lost.aborted) throw new NotSent((this.lost.reason as Error).message);
    try {
      return await lastValueFrom(this.client.send<Control[Name][1]>(name, message));
    } catch {
      this.close('the connection was lost');
      throw this.lost.reason;
    }
  }

  /** A peer answers no ping while it takes in a plan of megabytes. Gives the function that ends the call. */
  beginCall(requestBytes: number): () => void {
    const pings = Math.floor(requestBytes / REQUEST_BYTES_PER_PING);
    this.leewayPings += pings;
    this.calls++;
    return () => {
      this.leewayPings -= pings;
      this.calls--;
    };
  }

  /** Streams that are under way may still read what has arrived. */
  close(why: string): void {
    this.loss.abort(new NoAnswer(why));
    this.socket?.destroy();
    this.streams.maxFreeSockets = 0;
    for (const idle of Object.values(this.streams.freeSockets).flat()) idle?.destroy();
  }

  private async open(): Promise<void> {
    const { service, timing } = this.options;
    const connected = this.client.connect();
    const socket = (this.socket = this.client.unwrap<Socket>().setNoDelay());
    watchSilence(socket, timing.pingEveryMs, (silentTicks) => {
      const seconds = (silentTicks * timing.pingEveryMs) / 1000;
      const limit = timing.pingsToLoseCallee + Math.min(this.leewayPings, MAX_LEEWAY_PINGS);
      if (!this.neglected) this.pingedAt = performance.now();
      if (silentTicks >= limit) this.close(`it has not answered for ${seconds} s`);
      else if (this.neglected && this.calls === 0) this.close('this process has stalled');
      else if (this.name !== '') this.send('ping', true).catch(() => undefined);
    });
    await connected;
    socket.once('close', () => this.close('the connection was lost'));
    const { version, link } = await this.send('hello', { version: PROTOCOL_VERSION, from: service });
    if (version !== PROTOCOL_VERSION) {
      throw new Error(`it speaks protocol ${version} and this one ${PROTOCOL_VERSION}; run one version of Thetis`);
    }
    this.name = link;
  }

  private connectStream(): Socket {
    const socket = connect({ ...this.address, ...clientSecurity(this.options.key, STREAM_CHANNEL) }).setNoDelay();
    const { pingEveryMs, pingsToLoseCallee } = this.options.timing;
    const stopWatching = watchSilence(socket, pingEveryMs, (silentTicks) => {
      if (silentTicks >= pingsToLoseCallee) socket.destroy(new Error('it does not answer'));
    });
    socket.once('secureConnect', stopWatching);
    return socket;
  }
}
