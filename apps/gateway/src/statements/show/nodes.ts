import type { NodeInfo, ServiceName } from '@thetis/contracts';
import { isGateway, readDirectory } from '../../nodes/peers';
import type { StatementContext } from '../context';
import { bigint, type Fields, int, listingOf, longText as text } from '../fields';
import { FOR_PEOPLE, FOR_QUERIES, listBackends } from './backends';
import { formatBytes } from './byte-size';
import type { Listing, Shows, TableFunctions } from './listing';
import { heartbeatFields, rpcPortOf, usedPercent, VERSION } from './node-fields';

const FRONTEND_NAME: Fields<NodeInfo> = {
  Name: text(({ host, mysqlPort }) => `fe_${host}_${String(mysqlPort)}`),
  Host: text(({ host }) => host),
};

async function listFrontends(_: unknown, context: StatementContext): Promise<Listing> {
  const { self, nodes, installation } = await readDirectory(context);
  const gateways = nodes.filter(isGateway);
  // Gateways are equals, but Doris's tools look for exactly one master to talk to.
  const master = gateways.find(({ alive, draining }) => alive && !draining);
  const fields: Fields<NodeInfo> = {
    ...FRONTEND_NAME,
    EditLogPort: text(),
    HttpPort: text(({ httpPort }) => httpPort),
    QueryPort: text(({ mysqlPort }) => mysqlPort),
    RpcPort: text(rpcPortOf),
    ArrowFlightSqlPort: text(() => -1),
    Role: text(() => 'FOLLOWER'),
    IsMaster: text((node) => String(node === master)),
    ClusterId: text(() => installation),
    Join: text(() => 'true'),
    Alive: text(({ alive }) => String(alive)),
    ReplayedJournalId: text(),
    ...heartbeatFields(context),
    IsHelper: text(() => 'true'),
    ErrMsg: text(({ problem }) => problem),
    Version: VERSION,
    CurrentConnected: text(({ id }) => (id === self.id ? 'Yes' : 'No')),
  };
  return listingOf(fields, gateways);
}

const DISK_FIELDS: Fields<NodeInfo> = {
  ...FRONTEND_NAME,
  DirType: text(() => 'meta'),
  Dir: text(({ dataDir }) => dataDir),
  Filesystem: text(),
  Capacity: text(({ usage }) => formatBytes(usage.diskTotalBytes)),
  Used: text(({ usage }) => formatBytes(usage.diskTotalBytes - usage.diskFreeBytes)),
  Available: text(({ usage }) => formatBytes(usage.diskFreeBytes)),
  UseRate: text((node) => `${Math.round(usedPercent(node))}%`),
  MountOn: text(),
};

async function listDisks(_: unknown, context: StatementContext): Promise<Listing> {
  return listingOf(DISK_FIELDS, (await readDirectory(context)).nodes.filter(isGateway));
}

function stateOf({ alive, decommissioned, draining }: NodeInfo): string {
  if (!alive) return 'DOWN';
  if (decommissioned) return 'DECOMMISSIONING';
  return draining ? 'STOPPING' : 'RUNNING';
}

async function listServices(_: unknown, context: StatementContext): Promise<Listing> {
  const { nodes } = await readDirectory(context);
  const fields: Fields<NodeInfo & { service: ServiceName }> = {
    Service: text(({ service }) => service),
    NodeId: bigint(({ id }) => id),
    Host: text(({ host }) => host),
    RpcPort: int(rpcPortOf),
    HttpPort: int(({ httpPort }) => httpPort),
    State: text(stateOf),
    ...heartbeatFields(context),
    RunningWork: int(({ usage }) => usage.runningWork),
    ResidentBytes: bigint(({ usage }) => usage.residentBytes),
    ErrMsg: text(({ problem }) => problem),
    Version: VERSION,
  };
  return listingOf(
    fields,
    nodes.flatMap((node) => node.services.map((service) => ({ ...node, service }))),
  );
}

export const NODE_SHOWS = {
  frontends: { list: listFrontends, likeColumn: 'Host' },
  'frontends-disks': { list: listDisks, likeColumn: 'Host' },
  backends: { list: (_, context) => listBackends(FOR_PEOPLE, context), likeColumn: 'Host' },
  services: { list: listServices },
} satisfies Partial<Shows>;

export const NODE_FUNCTIONS: TableFunctions = {
  frontends: { takes: [], list: listFrontends },
  frontends_disks: { takes: [], list: listDisks },
  backends: { takes: [], list: (_, context) => listBackends(FOR_QUERIES, context) },
  services: { takes: [], list: listServices },
};
