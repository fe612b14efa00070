import type { NodeInfo } from '@thetis/contracts';
import { isWorker, readDirectory } from '../../nodes/peers';
import type { StatementContext } from '../context';
import { bigint, boolean, double, type Field, type Fields, int, listingOf, longText as text } from '../fields';
import { formatBytes } from './byte-size';
import type { Listing } from './listing';
import { heartbeatFields, rpcPortOf, usedPercent, VERSION } from './node-fields';

type Measure = (backend: NodeInfo) => number;

/** SHOW BACKENDS spells out for people what `backends()` gives as numbers. */
interface Notation {
  flag(value: (backend: NodeInfo) => boolean): Field<NodeInfo>;
  size(bytes: Measure): Field<NodeInfo>;
  share(percent: Measure): Field<NodeInfo>;
}

export const FOR_PEOPLE: Notation = {
  flag: (value) => text((backend) => String(value(backend))),
  size: (bytes) => text((backend) => formatBytes(bytes(backend))),
  share: (percent) => text((backend) => `${percent(backend).toFixed(2)} %`),
};

export const FOR_QUERIES: Notation = {
  flag: (value) => boolean((backend) => Number(value(backend))),
  size: bigint,
  share: double,
};

function fieldsFor(notation: Notation, context: StatementContext): Fields<NodeInfo> {
  return {
    BackendId: bigint(({ id }) => id),
    Host: text(({ host }) => host),
    HeartbeatPort: int(rpcPortOf),
    BePort: int(rpcPortOf),
    HttpPort: int(({ httpPort }) => httpPort),
    BrpcPort: int(),
    ArrowFlightSqlPort: int(() => -1),
    ...heartbeatFields(context),
    Alive: notation.flag(({ alive }) => alive),
    SystemDecommissioned: notation.flag(({ decommissioned }) => decommissioned),
    TabletNum: bigint(() => 0),
    DataUsedCapacity: notation.size(({ usage }) => usage.dataBytes),
    TrashUsedCapacity: bigint(),
    AvailCapacity: notation.size(({ usage }) => usage.diskFreeBytes),
    TotalCapacity: notation.size(({ usage }) => usage.diskTotalBytes),
    UsedPct: notation.share(usedPercent),
    MaxDiskUsedPct: notation.share(usedPercent),
    RemoteUsedCapacity: notation.size(() => 0),
    Tag: text(() => '{"location" : "default"}'),
    ErrMsg: text(({ problem }) => problem),
    Version: VERSION,
    Status: text(({ draining, role }) =>
      JSON.stringify({ isQueryDisabled: draining, isLoadDisabled: draining || role !== 'mix' }),
    ),
    HeartbeatFailureCounter: int(({ missedHeartbeats }) => missedHeartbeats),
    NodeRole: text(({ role }) => role),
    CpuCores: int(({ cores }) => cores),
    Memory: text(({ memoryBytes }) => formatBytes(memoryBytes)),
  };
}

export async function listBackends(notation: Notation, context: StatementContext): Promise<Listing> {
  const { nodes } = await readDirectory(context);
  return listingOf(fieldsFor(notation, context), nodes.filter(isWorker));
}
