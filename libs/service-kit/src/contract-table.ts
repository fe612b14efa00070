import {
  CATALOG_SERVICE,
  EXPORT_SERVICE,
  FILE_CACHE_SERVICE,
  GATEWAY_SERVICE,
  ICEBERG_WRITE_SERVICE,
  JOB_SERVICE,
  LOAD_SERVICE,
  LOAD_STREAMS,
  NODE_SERVICE,
  ROUTINE_SERVICE,
  type ServiceName,
  SETTINGS_SERVICE,
  SMALL_FILE_SERVICE,
  STATISTICS_SERVICE,
  STORE_SERVICE,
  STORE_STREAMS,
  type Streams,
  WORKER_SERVICE,
  WORKER_STREAMS,
} from '@thetis/contracts';
import type { ContractName, Contracts } from './transport';

interface Row<Name extends ContractName> {
  /** Who serves it. Without one, every node does, for itself. */
  readonly service?: ServiceName;
  readonly streams: Streams<Contracts[Name]>;
  /** For a call whose context has no deadline. */
  readonly defaultLimitMs: number;
}

const METADATA_LIMIT_MS = 5 * 60 * 1000;
/** As long as the longest Stream Load. A peer that is gone is noticed by its silence, long before. */
const DATA_LIMIT_MS = 3 * 24 * 60 * 60 * 1000;

export const CONTRACT_TABLE: { readonly [Name in ContractName]: Row<Name> } = {
  [CATALOG_SERVICE]: { service: 'catalog-svc', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [EXPORT_SERVICE]: { service: 'load-svc', streams: {}, defaultLimitMs: DATA_LIMIT_MS },
  [FILE_CACHE_SERVICE]: { service: 'scan-workers', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [GATEWAY_SERVICE]: { service: 'gateway', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [ICEBERG_WRITE_SERVICE]: { service: 'scan-workers', streams: {}, defaultLimitMs: DATA_LIMIT_MS },
  [JOB_SERVICE]: { service: 'catalog-svc', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [LOAD_SERVICE]: { service: 'load-svc', streams: LOAD_STREAMS, defaultLimitMs: DATA_LIMIT_MS },
  [NODE_SERVICE]: { service: 'catalog-svc', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [ROUTINE_SERVICE]: { service: 'load-svc', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [SETTINGS_SERVICE]: { streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [SMALL_FILE_SERVICE]: { service: 'catalog-svc', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [STATISTICS_SERVICE]: { service: 'catalog-svc', streams: {}, defaultLimitMs: METADATA_LIMIT_MS },
  [STORE_SERVICE]: { service: 'scan-workers', streams: STORE_STREAMS, defaultLimitMs: DATA_LIMIT_MS },
  [WORKER_SERVICE]: { service: 'scan-workers', streams: WORKER_STREAMS, defaultLimitMs: DATA_LIMIT_MS },
};

export const CONTRACT_NAMES = Object.keys(CONTRACT_TABLE) as readonly ContractName[];

interface MethodName {
  readonly contract: ContractName;
  readonly method: string;
}

export function streamOf({ contract, method }: MethodName): 'reply' | 'body' | undefined {
  const streams: Readonly<Record<string, 'reply' | 'body'>> = CONTRACT_TABLE[contract].streams;
  return streams[method];
}

/** By the naming rule of contracts: see `Method`. */
export function hasNoEffect(name: MethodName): boolean {
  return /^(get|list|find|measure|await)[A-Z]/.test(name.method) || streamOf(name) === 'reply';
}
