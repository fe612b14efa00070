import { parseArgs } from 'node:util';
import { type Client, discardServers, startCluster, startThetis, type ThetisServer } from '@thetis/launcher';
import { borrowServers } from '@thetis/testbed';
import { attachSources, DATABASE, loadInternal, prepareTpch, tablesPlacedIn } from '@thetis/tpch';
import type { Benchmark } from '../benchmark';
import { chosen, readCount, readRounds } from '../flags';
import { printRow, printVerdict, times } from '../report';
import { QUERY_NUMBERS } from './options';
import { LABEL_WIDTH, thetis, timeQueries } from './queries';

const TARGET = 1.3;

async function filled(server: Pick<ThetisServer, 'connect' | 'streamLoad'>): Promise<Client> {
  await attachSources(server);
  await loadInternal(server, tablesPlacedIn('internal'));
  return server.connect({ database: DATABASE });
}

/** Federated TPC-H on one process and on a cluster, which read the same sources. */
export const services: Benchmark = {
  flags: '[--computation-workers 1] [--queries 1,6,…] [--rounds 5]',

  async run(args) {
    const { values } = parseArgs({
      args,
      options: {
        'computation-workers': { type: 'string', default: '1' },
        queries: { type: 'string' },
        rounds: { type: 'string', default: '5' },
      },
    });
    const computationWorkers = readCount('--computation-workers', values['computation-workers'], 0);
    const numbers = chosen('--queries', values.queries, QUERY_NUMBERS);
    const rounds = readRounds(values.rounds);
    const queries = (await prepareTpch()).filter(({ number }) => numbers.includes(number));

    const giveBack = await borrowServers(['postgresql', 'mariadb']);
    try {
      const embedded = await filled(await startThetis());
      const cluster = await filled((await startCluster({ computationWorkers })).gateway);
      console.log(`\nFederated TPC-H at scale 1, median of ${rounds} after a warm-up, every answer checked`);
      console.log(`Workers as services: 1 mix and ${computationWorkers} computation`);
      printRow('query', ['embedded', 'services', 'ratio'], LABEL_WIDTH);
      const [alone = NaN, apart = NaN] = await timeQueries(queries, rounds, (query) => [
        thetis(embedded, query, 'federated', 'embedded'),
        thetis(cluster, query, 'federated', 'as services'),
      ]);
      printVerdict('Services against embedded', apart / alone, TARGET, times);
    } finally {
      await discardServers();
      await giveBack();
    }
  },
};
