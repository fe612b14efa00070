import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { planCluster, type ThetisCluster } from './cluster';
import { newTemporaryDirectory } from './processes';
import type { ThetisOptions, ThetisServer } from './server';

/** The latest cluster of each directory, whose other directories and metadata database the next one takes over. */
const clusters = new Map<string, ThetisCluster>();

/**
 * `startThetis`, with a process for each service and a computation worker. Options, signals and output are those of
 * all the nodes; ports and the process are the gateway's, and `dataDir` is the mix worker's.
 */
export async function startThetisAsServices(options: ThetisOptions = {}): Promise<ThetisServer> {
  const { dataDir = newTemporaryDirectory(), ...forNodes } = options;
  const earlier = clusters.get(dataDir);
  await earlier?.redis.kill();
  const cluster = await planCluster({
    ...forNodes,
    computationWorkers: 1,
    mixDataDir: dataDir,
    ...(earlier && { directory: earlier.directory, metadataUrl: earlier.metadataUrl }),
  });
  clusters.set(dataDir, cluster);

  // In the order of its writing, so that what a caller has read stays at the front.
  let output = '';
  for (const node of cluster.nodes) {
    node.spawn();
    for (const stream of [node.process.stdout, node.process.stderr]) {
      stream?.on('data', (text: string) => (output += text));
    }
  }
  await cluster.start();
  // The secret key is then found where a single process has it.
  if (!earlier) symlinkSync(join(cluster.catalog.dataDir, 'catalog'), join(dataDir, 'catalog'));

  const { gateway } = cluster;
  return {
    mysqlPort: gateway.mysqlPort,
    httpPort: gateway.httpPort,
    dataDir,
    pid: Number(gateway.process.pid),
    process: gateway.process,
    output: () => output,
    connect: (clientOptions) => gateway.connect(clientOptions),
    streamLoad: (...args) => gateway.streamLoad(...args),
    stop: () => cluster.stop(),
    kill: () => cluster.kill(),
    async restart(changes) {
      await cluster.stop();
      return startThetisAsServices({ ...options, ...changes, dataDir });
    },
  };
}
