import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server as HttpServer } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Server, TLSSocket } from 'node:tls';
import { ServerTCP, type TcpContext } from '@nestjs/microservices';
import { messageOf } from '@thetis/errors';
import type { Listener } from '../lifecycle';
import { systemCodeOf } from '../system-error';
import { Callee, type CalleeParts, IncomingLink } from './callee';
import { FramedSocket } from './framed-socket';
import { serverSecurity } from './link-security';
import { type Control, type Ending, errorOf, PROTOCOL_VERSION, STREAM_CHANNEL } from './protocol';
import { serveExchange } from './serve-exchange';
import { watchSilence } from './silence';

const MAX_CONNECTIONS = 10_000;
const LINGER_MS = 1000;
const REFUSAL_LOG_EVERY_MS = 1000;

/** Nest's TCP server, which hands the connections for streams over to an HTTP server. */
class ControlServer extends ServerTCP {
  constructor(
    key: Buffer,
    private readonly streams: HttpServer,
    private readonly onError: (error: unknown) => void,
  ) {
    // With a limit on messages, a busy link's pings and cancellations would wait behind its calls.
    super({ socketClass: FramedSocket, tlsOptions: serverSecurity(key), maxConcurrentMessages: 0 });
  }

  override bindHandler(socket: TLSSocket): void {
    socket.setNoDelay().setKeepAlive(true, 60_000);
    if (socket.alpnProtocol === STREAM_CHANNEL) this.streams.emit('connection', socket);
    else super.bindHandler(socket);
  }

  protected override handleError(error: unknown): void {
    this.onError(error);
  }
}

/** The --rpc-port. Only a peer with the cluster secret gets past its handshake. */
export class RpcListener implements Listener {
  private readonly control: ControlServer;
  private readonly server: Server;
  private readonly links = new Map<string, IncomingLink>();
  private readonly linkOf = new WeakMap<Socket, IncomingLink>();
  private readonly sockets = new Set<Socket>();
  private refusals = { count: 0, loggedAt: 0 };

  constructor(
    key: Buffer,
    private readonly parts: CalleeParts,
  ) {
    const callee = new Callee(parts);
    const onError = (error: unknown): void => parts.log.debug({ why: messageOf(error) }, 'A connection failed');
    const streams = createServer({ requestTimeout: 0, keepAliveTimeout: 0 }, (request, response) => {
      serveExchange(request, response, callee, this.links).catch((error: unknown) => {
        onError(error);
        response.destroy();
      });
    });
    this.control = new ControlServer(key, streams, onError);
    this.server = this.control.unwrap<Server>();
    this.server.maxConnections = MAX_CONNECTIONS;
    this.server.on('tlsClientError', (error, socket) => this.refuse(error, socket));
    this.server.on('secureConnection', (socket) => {
      this.sockets.add(socket.once('close', () => this.sockets.delete(socket)));
    });

    this.on('hello', (hello, socket) => this.greet(hello, socket));
    this.on('ping', () => true);
    this.on('cancel', ({ id, reason }, socket) => {
      this.linkOf.get(socket)?.cancel(id, errorOf(reason));
      return true;
    });
    this.on('call', (call, socket) => {
      const link = this.linkOf.get(socket);
      if (link === undefined) return { kind: 'refused', why: 'it speaks another protocol' };
      return new Promise<Ending>((end) => void callee.serve(link, call, { end }));
    });
  }

  async listen(host: string, port: number): Promise<number> {
    await once(this.server.listen(port, host), 'listening');
    return (this.server.address() as AddressInfo).port;
  }

  stopAccepting(): void {
    this.server.close();
  }

  /** The last replies are given a moment to leave. */
  async close(): Promise<void> {
    await setImmediate();
    const closed = [...this.sockets].map((socket) => new Promise((resolve) => socket.end().once('close', resolve)));
    await Promise.race([Promise.all(closed), setTimeout(LINGER_MS)]);
    await this.control.close();
  }

  private on<Name extends keyof Control>(
    name: Name,
    handle: (message: Control[Name][0], socket: Socket) => Control[Name][1] | Promise<Control[Name][1]>,
  ): void {
    this.control.addHandler(name, (message: Control[Name][0], context: TcpContext) =>
      Promise.resolve(handle(message, context.getSocketRef().netSocket)),
    );
  }

  private greet({ version, from }: Control['hello'][0], socket: Socket): Control['hello'][1] {
    const { log, timing } = this.parts;
    const name = randomUUID();
    if (version === PROTOCOL_VERSION) {
      const link = new IncomingLink(from);
      this.links.set(name, link);
      this.linkOf.set(socket, link);
      watchSilence(socket, timing.pingEveryMs, (silent) => silent >= timing.pingsToLoseCaller && socket.destroy());
      socket.once('close', () => {
        this.links.delete(name);
        link.abandon();
      });
    } else {
      log.warn({ from, version, expected: PROTOCOL_VERSION }, 'Refused a service that speaks another protocol');
    }
    return { version: PROTOCOL_VERSION, link: name };
  }

  /** A stranger must not be able to fill the log either. A probe that only connects and leaves is not worth a line. */
  private refuse(error: Error, socket: TLSSocket): void {
    const { remoteAddress: address } = socket;
    socket.destroy();
    const why = systemCodeOf(error);
    if (why === 'ECONNRESET') return;
    const count = ++this.refusals.count;
    if (Date.now() - this.refusals.loggedAt < REFUSAL_LOG_EVERY_MS) return;
    this.refusals = { count: 0, loggedAt: Date.now() };
    this.parts.log.warn({ address, why, count }, 'Refused a connection that did not prove the cluster secret');
  }
}
