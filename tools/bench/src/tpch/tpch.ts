import { discardServers, startThetis } from '@thetis/launcher';
import { borrowServers } from '@thetis/testbed';
import { attachSources, prepareTpch } from '@thetis/tpch';
import type { Benchmark } from '../benchmark';
import { benchHeap } from './heap';
import { FLAGS, readOptions } from './options';
import { benchQueries } from './queries';
import { benchScan } from './scan';

export const tpch: Benchmark = {
  flags: FLAGS,

  async run(args) {
    const { parts, queryNumbers, rounds } = readOptions(args);
    const placements = parts.filter((part) => part === 'internal' || part === 'federated');
    const needsSources = parts.includes('federated') || parts.includes('scan');
    const queries = (await prepareTpch()).filter(({ number }) => queryNumbers.includes(number));

    const giveBack = await borrowServers(needsSources ? ['postgresql', 'mariadb'] : []);
    try {
      const server = await startThetis();
      if (needsSources) await attachSources(server);
      if (placements.length > 0) await benchQueries(server, queries, placements, rounds);
      if (parts.includes('scan')) await benchScan(server, rounds);
      if (parts.includes('heap')) await benchHeap(server);
    } finally {
      await discardServers();
      await giveBack();
    }
  },
};
