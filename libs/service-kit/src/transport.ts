import {
  CATALOG_SERVICE,
  type CatalogService,
  EXPORT_SERVICE,
  type ExportService,
  FILE_CACHE_SERVICE,
  type FileCacheService,
  GATEWAY_SERVICE,
  type GatewayService,
  ICEBERG_WRITE_SERVICE,
  type IcebergWriteService,
  JOB_SERVICE,
  type JobService,
  LOAD_SERVICE,
  type LoadService,
  NODE_SERVICE,
  type NodeService,
  ROUTINE_SERVICE,
  type RoutineService,
  SETTINGS_SERVICE,
  type SettingsService,
  SMALL_FILE_SERVICE,
  type SmallFileService,
  STATISTICS_SERVICE,
  type StatisticsService,
  STORE_SERVICE,
  type StoreService,
  WORKER_SERVICE,
  type WorkerService,
} from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';

export interface Contracts {
  [CATALOG_SERVICE]: CatalogService;
  [EXPORT_SERVICE]: ExportService;
  [FILE_CACHE_SERVICE]: FileCacheService;
  [GATEWAY_SERVICE]: GatewayService;
  [ICEBERG_WRITE_SERVICE]: IcebergWriteService;
  [JOB_SERVICE]: JobService;
  [LOAD_SERVICE]: LoadService;
  [NODE_SERVICE]: NodeService;
  [ROUTINE_SERVICE]: RoutineService;
  [SETTINGS_SERVICE]: SettingsService;
  [SMALL_FILE_SERVICE]: SmallFileService;
  [STATISTICS_SERVICE]: StatisticsService;
  [STORE_SERVICE]: StoreService;
  [WORKER_SERVICE]: WorkerService;
}

export type ContractName = keyof Contracts;

/** Carries calls from a contract's clients to its handler. */
export interface Transport {
  /** Returns what the method returns: a promise, or an async iterable. */
  call(contract: ContractName, method: string, args: readonly unknown[]): unknown;
}

export class InProcessTransport implements Transport {
  private readonly handlers = new Map<ContractName, object>();

  serve<Name extends ContractName>(contract: Name, handler: Contracts[Name]): void {
    this.handlers.set(contract, handler);
  }

  call(contract: ContractName, method: string, args: readonly unknown[]): unknown {
    const handler = this.handlers.get(contract);
    if (handler === undefined) throw new ThetisError('unavailable', `The ${contract} service is not running`);
    const serve: unknown = Reflect.get(handler, method);
    if (typeof serve !== 'function') throw new ThetisError('internal', `The ${contract} service has no '${method}'`);
    return Reflect.apply(serve, handler, args);
  }
}

/** Nest looks for a promise's `then` and for its lifecycle hooks on whatever it injects. */
const PROBED_BY_NEST = /^(then$|(on|before)(Module|Application))/;

/** The handler is looked up at each call, so two services may be each other's clients. */
export function createClient<Name extends ContractName>(transport: Transport, contract: Name): Contracts[Name] {
  return new Proxy({} as Contracts[Name], {
    get(target, method): unknown {
      if (typeof method === 'symbol' || method in target || PROBED_BY_NEST.test(method)) {
        return Reflect.get(target, method);
      }
      return (...args: unknown[]) => transport.call(contract, method, args);
    },
  });
}
