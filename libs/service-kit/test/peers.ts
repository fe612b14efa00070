import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import type { CallContext } from '@thetis/contracts';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { Lifecycle } from '../src/lifecycle';
import type { Logger } from '../src/logger';
import type { Transport } from '../src/transport';
import { Caller } from '../src/remote/caller';
import type { Peer } from '../src/remote/outgoing-call';
import { TIMING, type Timing } from '../src/remote/protocol';
import { RpcListener } from '../src/remote/rpc-listener';

export const KEY = Buffer.alloc(32, 7);
export const HOST = '127.0.0.1';

type LogLine = Record<string, unknown>;
type Handlers = Record<string, (...args: never[]) => unknown>;

function recordingLog(lines: LogLine[]): Logger {
  return pino({ level: 'debug' }, { write: (line: string) => void lines.push(JSON.parse(line) as LogLine) });
}

export function contextOf(controller = new AbortController()): CallContext {
  return { queryId: 'query-1', signal: controller.signal };
}

/** Rejects with the reason, once the call is aborted. */
export async function aborted({ signal }: CallContext): Promise<never> {
  if (!signal.aborted) await once(signal, 'abort');
  throw signal.reason;
}

export interface TestCallee {
  readonly peer: Peer;
  readonly lifecycle: Lifecycle;
  readonly lines: LogLine[];
}

/** A node on a real port, whose key is `node`. It serves each method, of whatever contract, by its name. */
export async function startCallee(methods: Handlers, { port = 0, timing = TIMING } = {}): Promise<TestCallee> {
  const lines: LogLine[] = [];
  const log = recordingLog(lines);
  const lifecycle = new Lifecycle(log);
  const handlers: Transport = { call: (_contract, method, args) => methods[method]?.(...(args as never[])) };
  const self = (): Promise<{ key: string }> => Promise.resolve({ key: 'node' });
  const service = 'scan-workers';
  lifecycle.addListener('rpc', new RpcListener(KEY, { service, handlers, self, lifecycle, log, timing }));
  const { rpc } = await lifecycle.start(HOST, { rpc: port });
  onTestFinished(async () => void (lifecycle.state === 'ready' && (await lifecycle.stop(0))));
  return { peer: { service, host: HOST, port: rpc, key: 'node' }, lifecycle, lines };
}

export function newCaller(timing: Timing = TIMING, key = KEY): Caller & { readonly lines: LogLine[] } {
  const lines: LogLine[] = [];
  const caller = new Caller({ key, service: 'gateway', timing }, recordingLog(lines));
  onTestFinished(() => caller.close());
  return Object.assign(caller, { lines });
}

export interface Relay {
  readonly peer: Peer;
  /** What callers have sent through it. */
  readonly recording: Buffer[];
  cut(): void;
  freeze(): void;
}

/** The network between two nodes, with its faults. */
export async function startRelay(to: Peer): Promise<Relay> {
  const sockets: Socket[] = [];
  const recording: Buffer[] = [];
  const server = createServer((near) => {
    const far = connect(to.port, to.host);
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.on('data', (bytes: Buffer) => recording.push(bytes));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, HOST), 'listening');
  const cut = (): void => sockets.forEach((socket) => socket.destroy());
  onTestFinished(() => {
    server.close();
    cut();
  });
  const freeze = (): void => sockets.forEach((socket) => socket.unpipe().pause());
  return { peer: { ...to, port: (server.address() as AddressInfo).port }, recording, cut, freeze };
}
