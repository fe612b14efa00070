import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { redisAccess, reservePort } from '@thetis/testbed';
import { ClusterNode, type NodeOptions, type Service } from './cluster-node';
import { ClusterRedis } from './cluster-redis';
import { newMetadataDatabase } from './metadata-database';
import { newTemporaryDirectory } from './processes';

/** What is in `NodeOptions` goes to every node. */
export interface ClusterOptions extends NodeOptions {
  /** One by default. */
  readonly gateways?: number;
  /** Beside the mix worker; none by default. */
  readonly computationWorkers?: number;
  /** Holds a data directory for each node. By default a temporary one. */
  readonly directory?: string;
  /** The mix worker's, if it is not to be in `directory`. */
  readonly mixDataDir?: string;
  /** By default a new database in the test bed's PostgreSQL. */
  readonly metadataUrl?: string;
}

export interface ThetisCluster {
  readonly catalog: ClusterNode;
  readonly mix: ClusterNode;
  readonly load: ClusterNode;
  readonly stats: ClusterNode;
  /** The first of `gateways`. */
  readonly gateway: ClusterNode;
  readonly gateways: readonly ClusterNode[];
  readonly computation: readonly ClusterNode[];
  /** Added ones too. */
  readonly nodes: readonly ClusterNode[];
  readonly redis: ClusterRedis;
  readonly directory: string;
  readonly metadataUrl: string;
  readonly secret: string;
  /** One more node, not yet started. A worker is a computation one, unless `env` says otherwise. */
  add(service: Service, options?: NodeOptions): Promise<ClusterNode>;
  /** Starts the nodes that are not running, all at once, and resolves when every node is ready. */
  start(): Promise<void>;
  /** Stops the running nodes, callers before those they call, and resolves to the highest exit code. */
  stop(): Promise<number | null>;
  kill(): Promise<void>;
  /** Of every node so far. */
  output(): string;
}

const STOP_ORDER: readonly (readonly Service[])[] = [
  ['gateway', 'stats-svc'],
  ['load-svc'],
  ['scan-workers'],
  ['catalog-svc'],
];

/** Runs each service of the built Thetis as a process, and resolves when all are ready. It needs the test bed. */
export async function startCluster(options: ClusterOptions = {}): Promise<ThetisCluster> {
  const cluster = await planCluster(options);
  await cluster.start();
  return cluster;
}

/** A cluster with its database and its Redis, of which no node has been started. */
export async function planCluster(options: ClusterOptions = {}): Promise<ThetisCluster> {
  const directory = options.directory ?? newTemporaryDirectory();
  const secret = randomBytes(16).toString('hex');
  const redis = new ClusterRedis(redisAccess(await reservePort(), randomBytes(16).toString('hex')));
  const [metadataUrl] = await Promise.all([options.metadataUrl ?? newMetadataDatabase(), redis.start()]);
  const catalogPort = await reservePort();
  const nodes: ClusterNode[] = [];

  async function add(service: Service, own: NodeOptions = {}, dataDir?: string): Promise<ClusterNode> {
    const isFirstCatalog = service === 'catalog-svc' && nodes.length === 0;
    const ports = {
      rpcPort: isFirstCatalog ? catalogPort : await reservePort(),
      httpPort: await reservePort(),
      mysqlPort: await reservePort(),
    };
    const name = `${service}-${nodes.filter((node) => node.service === service).length + 1}`;
    const env = {
      THETIS_CLUSTER_SECRET: secret,
      THETIS_CATALOG_ADDRESS: `127.0.0.1:${catalogPort}`,
      THETIS_REDIS_URL: redis.access.url,
      ...(service === 'catalog-svc' && { THETIS_METADATA_URL: metadataUrl }),
      ...(service === 'scan-workers' && { THETIS_ROLE: 'computation' }),
    };
    const node = new ClusterNode(name, service, { ...ports, dataDir: dataDir ?? join(directory, name) }, { env });
    nodes.push(node.configure(options).configure(own));
    return node;
  }

  const catalog = await add('catalog-svc');
  const mix = await add('scan-workers', { env: { THETIS_ROLE: 'mix' } }, options.mixDataDir);
  const load = await add('load-svc');
  const stats = await add('stats-svc');
  const gateway = await add('gateway');
  for (let count = 1; count < (options.gateways ?? 1); count++) await add('gateway');
  for (let count = 0; count < (options.computationWorkers ?? 0); count++) await add('scan-workers');

  const running = (): ClusterNode[] => nodes.filter((node) => node.isRunning());
  return {
    catalog,
    mix,
    load,
    stats,
    gateway,
    get gateways() {
      return nodes.filter((node) => node.service === 'gateway');
    },
    get computation() {
      return nodes.filter((node) => node.service === 'scan-workers' && node !== mix);
    },
    nodes,
    redis,
    directory,
    metadataUrl,
    secret,
    add,
    async start() {
      await Promise.all(nodes.map((node) => (node.isRunning() ? node.untilReady() : node.start())));
    },
    async stop() {
      const codes: (number | null)[] = [];
      for (const services of STOP_ORDER) {
        const next = running().filter((node) => services.includes(node.service));
        codes.push(...(await Promise.all(next.map((node) => node.stop()))));
      }
      return codes.includes(null) ? null : Math.max(0, ...codes.map(Number));
    },
    async kill() {
      await Promise.all(running().map((node) => node.kill()));
    },
    output: () => nodes.map((node) => node.output()).join(''),
  };
}
