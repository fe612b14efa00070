import 'reflect-metadata';
import { type DynamicModule, type InjectionToken, Module, type Provider } from '@nestjs/common';
import { NODE_SERVICE, SETTINGS_SERVICE, type ServiceName } from '@thetis/contracts';
import { CLUSTER, type Cluster } from './cluster';
import type { Lifecycle } from './lifecycle';
import { LiveSettings } from './live-settings';
import type { Logger } from './logger';
import type { Settings } from './settings';
import { openDirectory } from './nodes';
import { CONTRACT_NAMES, type ContractName, type Contracts, createClient, InProcessTransport, type Transport } from './transport';

export const SETTINGS = Symbol('Settings');
export const LOGGER = Symbol('Logger');
export const LIFECYCLE = Symbol('Lifecycle');
const TRANSPORT = Symbol('Transport');

interface ProcessParts {
  readonly settings: Settings;
  readonly log: Logger;
  readonly lifecycle: Lifecycle;
  readonly services: readonly ServiceName[];
}

/**
 * Lets every module inject `SETTINGS`, `LOGGER`, `LIFECYCLE`, `CLUSTER`, and a client of any contract by its token:
 * `@Inject(CATALOG_SERVICE) catalogs: CatalogService`. A client may be called once all modules are built.
 */
@Module({})
export class ServiceKitModule {
  static async forProcess(parts: ProcessParts): Promise<DynamicModule> {
    const { settings, log, lifecycle, services } = parts;
    const transport = new InProcessTransport();
    const directory = await openDirectory({ ...parts, registry: createClient(transport, NODE_SERVICE) });
    lifecycle.onReady(() => directory.start());
    const cluster: Cluster = {
      services,
      self: (signal) => directory.self(signal),
      nodes: () => directory.nodes(),
      refresh: (signal) => directory.refresh(signal),
      onChange: (listener) => directory.onChange(listener),
      client: (contract) => createClient(transport, contract),
    };
    const live = new LiveSettings(settings, log);
    transport.serve(SETTINGS_SERVICE, live);
    const providers = [
      { provide: LiveSettings, useValue: live },
      { provide: SETTINGS, useValue: settings },
      { provide: LOGGER, useValue: log },
      { provide: LIFECYCLE, useValue: lifecycle },
      { provide: CLUSTER, useValue: cluster },
      { provide: TRANSPORT, useValue: transport },
      ...CONTRACT_NAMES.map((contract) => ({ provide: contract, useFactory: () => createClient(transport, contract) })),
    ];
    return { module: ServiceKitModule, global: true, providers, exports: providers.map(({ provide }) => provide) };
  }
}

/** A provider that serves a contract with another provider: `providers: [Handler, serve(LOAD_SERVICE, Handler)]`. */
export function serve<Name extends ContractName>(contract: Name, handler: InjectionToken<Contracts[Name]>): Provider {
  return {
    provide: Symbol(`Serving ${contract}`),
    inject: [TRANSPORT, handler],
    useFactory(transport: Transport, instance: Contracts[Name]): Name {
      transport.serve(contract, instance);
      return contract;
    },
  };
}
