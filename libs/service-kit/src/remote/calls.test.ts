import { once } from 'node:events';
import { connect } from 'node:net';
import { ClientTCP } from '@nestjs/microservices';
import type { CallContext } from '@thetis/contracts';
import { OutcomeUnknown, ThetisError } from '@thetis/errors';
import { lastValueFrom } from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { FramedSocket } from './framed-socket';
import { clientSecurity } from './link-security';
import { Unreached } from './outgoing-call';
import { CONTROL_CHANNEL, PROTOCOL_VERSION, TIMING } from './protocol';
import { aborted, contextOf, HOST, KEY, newCaller, startCallee, startRelay } from '../../test/peers';

const WAIT = { timeout: 20_000, interval: 5 };
const HASTY = { ...TIMING, pingEveryMs: 20, pingsToLoseCallee: 25, pingsToLoseCaller: 25 };

const call = (method: string, request: unknown = {}, context = contextOf()) =>
  ({ contract: 'store', method, request, context }) as const;

/** A method that runs until it is aborted. */
function hanging() {
  const contexts: CallContext[] = [];
  const method = (_request: unknown, context: CallContext) => (contexts.push(context), aborted(context));
  return { contexts, method, entered: (count = 1) => expect.poll(() => contexts.length, WAIT).toBe(count) };
}

describe.each([
  ['a control message', 'small'],
  ['a large request', 'x'.repeat(1 << 20)],
])('%s', (_name, text) => {
  test('carries its request, its reply and its query id', async () => {
    const { peer, lines } = await startCallee({ write: async (request: unknown) => request });
    const caller = newCaller();
    const request = { text, gap: undefined, big: 2n ** 70n, nan: NaN, lone: '\ud800' };
    for (let round = 0; round < 3; round++) {
      expect(await caller.reply(peer, call('write', request))).toStrictEqual(request);
    }
    expect(lines[0]).toMatchObject({ queryId: 'query-1', from: 'gateway', call: 'store.write' });
    expect(caller.lines[0]).toMatchObject({ queryId: 'query-1', to: 'scan-workers', call: 'store.write' });
  });

  test('is cancelled in the callee, with its reason', async () => {
    const { contexts, method, entered } = hanging();
    const { peer } = await startCallee({ write: method });
    const controller = new AbortController();
    const reply = newCaller().reply(peer, call('write', text, contextOf(controller)));
    await entered();
    controller.abort(new ThetisError('timeout', 'Too slow'));
    await expect(reply).rejects.toBe(controller.signal.reason);
    expect(contexts[0]?.signal.reason).toMatchObject({ code: 'timeout', message: 'Too slow' });
  });

  test('reports a change that committed in spite of its cancellation', async () => {
    const { method, entered } = hanging();
    const { peer } = await startCallee({ write: (...args: [0, CallContext]) => method(...args).catch(() => 'done') });
    const controller = new AbortController();
    const reply = newCaller().reply(peer, call('write', text, contextOf(controller)));
    await entered();
    controller.abort(new ThetisError('cancelled', 'Killed'));
    expect(await reply).toBe('done');
  });

  test.each(['cut', 'freeze'] as const)('has an unknown outcome after a %s, and is not repeated', async (fault) => {
    const { contexts, method, entered } = hanging();
    const callee = await startCallee(
      { write: method, getTable: method, listTables: async () => [] },
      { timing: HASTY },
    );
    const relay = await startRelay(callee.peer);
    const caller = newCaller(HASTY);
    const replies = Promise.allSettled(['write', 'getTable'].map((name) => caller.reply(relay.peer, call(name, text))));
    await entered(2);
    relay[fault]();
    const [write, read] = (await replies).map((reply) => reply.status === 'rejected' && reply.reason);
    expect(write).toBeInstanceOf(OutcomeUnknown);
    expect(write.message).toMatch(/^scan-workers at 127.0.0.1:\d+ is unavailable: .* The outcome is unknown/);
    expect(read).toMatchObject({ code: 'unavailable', message: expect.not.stringContaining('outcome') });
    await expect.poll(() => contexts.map(({ signal }) => signal.aborted), WAIT).toEqual([true, true]);
    await vi.waitFor(() => caller.reply(relay.peer, call('listTables')), WAIT);
    expect(contexts).toHaveLength(2);
  });
});

test('a caller that has stalled sends nothing on a link that its peer may have given up', async () => {
  const { contexts, method, entered } = hanging();
  const { peer } = await startCallee({ write: async () => 'done', getTable: method });
  const relay = await startRelay(peer);
  const caller = newCaller({ ...TIMING, pingEveryMs: 20, pingsToLoseCallee: 1000, pingsToLoseCaller: 10 });
  const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
  await caller.reply(relay.peer, call('write'));
  relay.cut();
  stall();
  expect(await caller.reply(relay.peer, call('write'))).toBe('done');

  // If the peer has not given up, a call under way goes on, and its link ends after it.
  const controller = new AbortController();
  const running = caller.reply(relay.peer, call('getTable', {}, contextOf(controller)));
  await entered();
  stall();
  await caller.reply(relay.peer, call('write'));
  expect(contexts[0]?.signal.aborted).toBe(false);
  caller.lines.length = 0;
  controller.abort(new ThetisError('cancelled', 'Killed'));
  await expect(running).rejects.toThrow('Killed');
  await expect.poll(() => caller.lines.map(({ why }) => why), WAIT).toContain('this process has stalled');
});

test('errors keep their codes, and an unexpected one is logged where it arose', async () => {
  const errors = [new ThetisError('label-exists', 'Taken'), new OutcomeUnknown('Cut'), new TypeError('A bug')];
  const { peer, lines } = await startCallee({ write: (at: number) => Promise.reject(errors[at]) });
  const caller = newCaller();
  await expect(caller.reply(peer, call('write', 0))).rejects.toMatchObject({ code: 'label-exists', message: 'Taken' });
  await expect(caller.reply(peer, call('write', 1))).rejects.toBeInstanceOf(OutcomeUnknown);
  await expect(caller.reply(peer, call('write', 2))).rejects.not.toBeInstanceOf(ThetisError);
  expect(lines.at(-1)).toMatchObject({ queryId: 'query-1', err: { stack: expect.stringContaining('A bug') } });
});

test('a call ends at its deadline, and not because it is silent while its peer answers pings', async () => {
  const { peer } = await startCallee({ write: hanging().method }, { timing: HASTY });
  const reply = newCaller(HASTY).reply(peer, call('write', {}, { ...contextOf(), deadline: Date.now() }));
  await expect(reply).rejects.toMatchObject({ code: 'timeout', message: expect.stringContaining('store.write') });
});

test('a cancellation that the callee does not confirm leaves the outcome unknown', async () => {
  let finish: ((value: unknown) => void) | undefined;
  const { peer } = await startCallee({ write: () => new Promise((resolve) => (finish = resolve)) });
  const controller = new AbortController();
  const reply = newCaller({ ...TIMING, cancelGraceMs: 10 }).reply(peer, call('write', {}, contextOf(controller)));
  await expect.poll(() => finish, WAIT).toBeDefined();
  controller.abort(new ThetisError('cancelled', 'Killed'));
  await expect(reply).rejects.toBeInstanceOf(OutcomeUnknown);
  finish?.(0);
});

test('a shutdown waits for the calls being served, refuses new ones, and then cancels the rest', async () => {
  let finish: ((value: unknown) => void) | undefined;
  const { method, entered } = hanging();
  const commit = () => new Promise((resolve) => (finish = resolve));
  const { peer, lifecycle } = await startCallee({ commit, write: method });
  const caller = newCaller();
  const [committed, written] = ['commit', 'write'].map((name) => caller.reply(peer, call(name)));
  await entered();
  const stopped = lifecycle.stop(60_000);
  await expect(caller.reply(peer, call('commit'))).rejects.toBeInstanceOf(Unreached);
  finish?.('kept');
  expect(await committed).toBe('kept');
  lifecycle.cancelWork();
  await expect(written).rejects.toThrow('Cancelled, because scan-workers is shutting down');
  expect(await stopped).toBe(true);
});

describe('who is served', () => {
  const refusal = expect.objectContaining({ msg: expect.stringContaining('did not prove the cluster secret') });

  test('not a caller with another secret', async () => {
    const write = vi.fn();
    const { peer, lines } = await startCallee({ write });
    const reply = newCaller(TIMING, Buffer.alloc(32, 8)).reply(peer, call('write'));
    await expect(reply).rejects.toThrow('is unavailable: it refused this --cluster-secret');
    await expect.poll(() => lines, WAIT).toContainEqual(refusal);
    expect(write).not.toHaveBeenCalled();
  });

  test('not a recording of a call, in which nothing can be read, nor noise', async () => {
    const write = vi.fn(async () => 1);
    const { peer, lines } = await startCallee({ write });
    const relay = await startRelay(peer);
    await newCaller().reply(relay.peer, call('write', 'a password'));
    const recording = Buffer.concat(relay.recording);
    expect([recording.includes('a password'), recording.includes(KEY)]).toEqual([false, false]);
    for (const bytes of [recording, Buffer.alloc(1 << 20, 0xff), Buffer.from('GET / HTTP/1.1\r\n\r\n')]) {
      const socket = connect(peer.port, HOST).resume();
      socket.write(bytes);
      await once(socket, 'close').catch(() => undefined);
    }
    expect(write).toHaveBeenCalledTimes(1);
    expect(lines).toContainEqual(refusal);
    expect(await newCaller().reply(peer, call('write'))).toBe(1);
  });

  test('not a call that is meant for another node', async () => {
    const write = vi.fn();
    const { peer } = await startCallee({ write });
    await expect(newCaller().reply({ ...peer, key: 'old' }, call('write'))).rejects.toThrow('another node has taken');
    expect(write).not.toHaveBeenCalled();
  });

  test('not a caller of another version', async () => {
    const { peer, lines } = await startCallee({});
    const tlsOptions = clientSecurity(KEY, CONTROL_CHANNEL);
    const client = new ClientTCP({ host: HOST, port: peer.port, socketClass: FramedSocket, tlsOptions });
    const hello = await lastValueFrom(client.send('hello', { version: PROTOCOL_VERSION + 1, from: 'gateway' }));
    expect(hello.version).toBe(PROTOCOL_VERSION);
    expect(await lastValueFrom(client.send('call', {}))).toEqual({
      kind: 'refused',
      why: 'it speaks another protocol',
    });
    expect(lines[0]).toMatchObject({ msg: 'Refused a service that speaks another protocol' });
    client.close();
  });
});
