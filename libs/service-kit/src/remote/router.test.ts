import type { NodeInfo, ServiceName } from '@thetis/contracts';
import { expect, test } from 'vitest';
import { TIMING } from './protocol';
import { Router } from './router';
import { contextOf, HOST, newCaller, startCallee } from '../../test/peers';

const nodeAt = (rpcPort: number, service: ServiceName, more = {}) =>
  ({ key: 'node', host: HOST, rpcPort, services: [service], alive: true, draining: false, ...more }) as NodeInfo;

async function closedPort() {
  const { peer, lifecycle } = await startCallee({});
  await lifecycle.stop(0);
  return peer.port;
}

function routerOf({ known = [] as NodeInfo[], fresh = [] as NodeInfo[], catalogPort = 0, patienceMs = 30_000 }) {
  let nodes = known;
  return new Router({
    service: 'gateway',
    settings: { catalogAddress: { host: HOST, port: catalogPort }, role: 'mix' },
    local: { call: () => 'local' },
    caller: newCaller(),
    directory: () => ({ incarnation: 'me', nodes: () => nodes, refresh: async () => (nodes = fresh) }),
    timing: { ...TIMING, patienceMs },
  });
}

const args = [{}, contextOf()];

test('a call waits for a service that is about to start', async () => {
  const port = await closedPort();
  const reply = routerOf({ catalogPort: port }).call('catalog', 'dropCatalog', args);
  await expect(routerOf({ catalogPort: port, patienceMs: 0 }).call('catalog', 'dropCatalog', args)).rejects.toThrow(
    `catalog-svc at ${HOST}:${port} is unavailable: nothing listens there`,
  );
  await startCallee({ dropCatalog: async () => 'dropped' }, { port });
  expect(await reply).toBe('dropped');
});

test('the store is found at the mix worker, also when that has moved', async () => {
  const mix = await startCallee({ write: async () => 'mix' });
  const other = await startCallee({ write: async () => 'computation' });
  const computation = nodeAt(other.peer.port, 'scan-workers', { role: 'computation' });
  const known = [computation, nodeAt(await closedPort(), 'scan-workers', { role: 'mix' })];
  const fresh = [computation, nodeAt(mix.peer.port, 'scan-workers', { role: 'mix' })];
  expect(await routerOf({ known, fresh }).call('store', 'write', args)).toBe('mix');
  const without = routerOf({ known: [computation], patienceMs: 0 });
  await expect(without.call('store', 'write', args)).rejects.toThrow('its mix worker');
});

test('loads take turns among the nodes that can take them', async () => {
  const known = [nodeAt(await closedPort(), 'load-svc')];
  for (const name of ['first', 'second', 'draining']) {
    const { peer } = await startCallee({ streamLoad: async () => name });
    known.push(nodeAt(peer.port, 'load-svc', { draining: name === 'draining' }));
  }
  const router = routerOf({ known });
  const replies = await Promise.all(known.map(() => router.call('load', 'streamLoad', [{}, [], contextOf()])));
  expect(new Set(replies)).toEqual(new Set(['first', 'second']));
});

test('a call to this node itself stays in the process', () => {
  const self = nodeAt(0, 'gateway', { incarnation: 'me' });
  expect(routerOf({}).to(self).call('gateway', 'kill', args)).toBe('local');
});
