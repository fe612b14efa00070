import 'reflect-metadata';
import { type DynamicModule, type InjectionToken, Module, type Provider } from '@nestjs/common';
import { SETTINGS_SERVICE } from '@thetis/contracts';
import { CLUSTER } from './cluster';
import { CONTRACT_NAMES } from './contract-table';
import { LiveSettings } from './live-settings';
import { openCluster, type ProcessParts } from './open-cluster';
import { type ContractName, type Contracts, createClient, InProcessTransport } from './transport';

export const SETTINGS = Symbol('Settings');
export const LOGGER = Symbol('Logger');
export const LIFECYCLE = Symbol('Lifecycle');
const TRANSPORT = Symbol('Transport');

/**
 * Lets every module inject `SETTINGS`, `LOGGER`, `LIFECYCLE`, `CLUSTER`, and a client of any contract by its token:
 * `@Inject(CATALOG_SERVICE) catalogs: CatalogService`. A client may be called once all modules are built.
 */
@Module({})
export class ServiceKitModule {
  static async forProcess(parts: ProcessParts): Promise<DynamicModule> {
    const { settings, log, lifecycle } = parts;
    const transport = new InProcessTransport();
    const { cluster, routed } = await openCluster(parts, transport);
    const live = new LiveSettings(settings, log);
    transport.serve(SETTINGS_SERVICE, live);
    const providers = [
      { provide: LiveSettings, useValue: live },
      { provide: SETTINGS, useValue: settings },
      { provide: LOGGER, useValue: log },
      { provide: LIFECYCLE, useValue: lifecycle },
      { provide: CLUSTER, useValue: cluster },
      { provide: TRANSPORT, useValue: transport },
      ...CONTRACT_NAMES.map((contract) => ({ provide: contract, useFactory: () => createClient(routed, contract) })),
    ];
    return { module: ServiceKitModule, global: true, providers, exports: providers.map(({ provide }) => provide) };
  }
}

/** A provider that serves a contract with another provider: `providers: [Handler, serve(LOAD_SERVICE, Handler)]`. */
export function serve<Name extends ContractName>(contract: Name, handler: InjectionToken<Contracts[Name]>): Provider {
  return {
    provide: Symbol(`Serving ${contract}`),
    inject: [TRANSPORT, handler],
    useFactory(transport: InProcessTransport, instance: Contracts[Name]): Name {
      transport.serve(contract, instance);
      return contract;
    },
  };
}
