import { statfs } from 'node:fs/promises';
import { SERVER_VERSION } from '@thetis/mysql-protocol';
import { formatInstant } from '@thetis/types';
import type { StatementContext } from '../context';
import { bigint, boolean, double, type Field, type Fields, int, listingOf, longText as text } from '../fields';
import { formatBytes } from './byte-size';
import type { Listing, Shows, TableFunctions } from './listing';

const VERSION = `thetis-${SERVER_VERSION}`;

/** This process, which is both the one frontend and the one backend. */
interface Node extends Readonly<StatementContext['node']> {
  readonly started: string;
  readonly now: string;
}

interface Backend extends Node {
  /** Of the file system that holds the data directory. */
  readonly totalBytes: number;
  readonly freeBytes: number;
}

function thisNode({ node, variables }: StatementContext): Node {
  const at = (instant: number): string => formatInstant(instant, variables.text('time_zone'));
  return { ...node, started: at(Math.floor(performance.timeOrigin)), now: at(Date.now()) };
}

const FRONTEND_FIELDS: Fields<Node> = {
  Name: text(({ host, mysqlPort }) => `fe_${host}_${mysqlPort}`),
  Host: text(({ host }) => host),
  EditLogPort: text(),
  HttpPort: text(({ httpPort }) => httpPort),
  QueryPort: text(({ mysqlPort }) => mysqlPort),
  RpcPort: text(),
  ArrowFlightSqlPort: text(() => -1),
  Role: text(() => 'FOLLOWER'),
  IsMaster: text(() => 'true'),
  ClusterId: text(),
  Join: text(() => 'true'),
  Alive: text(() => 'true'),
  ReplayedJournalId: text(),
  LastStartTime: text(({ started }) => started),
  LastHeartbeat: text(({ now }) => now),
  IsHelper: text(() => 'true'),
  ErrMsg: text(() => ''),
  Version: text(() => VERSION),
  CurrentConnected: text(() => 'Yes'),
};

type Measure = (backend: Backend) => number;

/** SHOW BACKENDS spells out for people what `backends()` gives as numbers. */
interface Notation {
  flag(value: boolean): Field<Backend>;
  size(bytes: Measure): Field<Backend>;
  share(percent: Measure): Field<Backend>;
}

const FOR_PEOPLE: Notation = {
  flag: (value) => text(() => String(value)),
  size: (bytes) => text((backend) => formatBytes(bytes(backend))),
  share: (percent) => text((backend) => `${percent(backend).toFixed(2)} %`),
};

const FOR_QUERIES: Notation = { flag: (value) => boolean(() => Number(value)), size: bigint, share: double };

const usedPercent: Measure = ({ totalBytes, freeBytes }) => (totalBytes === 0 ? 0 : 100 * (1 - freeBytes / totalBytes));

function backendFields(notation: Notation): Fields<Backend> {
  return {
    BackendId: bigint(() => 1),
    Host: text(({ host }) => host),
    HeartbeatPort: int(),
    BePort: int(),
    HttpPort: int(({ httpPort }) => httpPort),
    BrpcPort: int(),
    ArrowFlightSqlPort: int(() => -1),
    LastStartTime: text(({ started }) => started),
    LastHeartbeat: text(({ now }) => now),
    Alive: notation.flag(true),
    SystemDecommissioned: notation.flag(false),
    TabletNum: bigint(),
    DataUsedCapacity: bigint(),
    TrashUsedCapacity: bigint(),
    AvailCapacity: notation.size(({ freeBytes }) => freeBytes),
    TotalCapacity: notation.size(({ totalBytes }) => totalBytes),
    UsedPct: notation.share(usedPercent),
    MaxDiskUsedPct: notation.share(usedPercent),
    RemoteUsedCapacity: notation.size(() => 0),
    Tag: text(() => '{"location" : "default"}'),
    ErrMsg: text(() => ''),
    Version: text(() => VERSION),
    Status: text(() => '{"isQueryDisabled":false,"isLoadDisabled":false}'),
    HeartbeatFailureCounter: int(() => 0),
    NodeRole: text(() => 'mix'),
  };
}

const listFrontends = (_: unknown, context: StatementContext): Listing =>
  listingOf(FRONTEND_FIELDS, [thisNode(context)]);

async function listBackends(notation: Notation, context: StatementContext): Promise<Listing> {
  const { bsize, blocks, bavail } = await statfs(context.node.dataDir);
  const backend = { ...thisNode(context), totalBytes: bsize * blocks, freeBytes: bsize * bavail };
  return listingOf(backendFields(notation), [backend]);
}

export const NODE_SHOWS = {
  frontends: { list: listFrontends, likeColumn: 'Host' },
  backends: { list: (_, context) => listBackends(FOR_PEOPLE, context), likeColumn: 'Host' },
} satisfies Partial<Shows>;

export const NODE_FUNCTIONS: TableFunctions = {
  frontends: { takes: [], list: listFrontends },
  backends: { takes: [], list: (_, context) => listBackends(FOR_QUERIES, context) },
};
