import 'reflect-metadata';
import { type DynamicModule, type InjectionToken, Module, type Provider } from '@nestjs/common';
import type { Lifecycle } from './lifecycle';
import type { Logger } from './logger';
import type { Settings } from './settings';
import { CONTRACT_NAMES, type ContractName, type Contracts, createClient, type Transport } from './transport';

export const SETTINGS = Symbol('Settings');
export const LOGGER = Symbol('Logger');
export const LIFECYCLE = Symbol('Lifecycle');
const TRANSPORT = Symbol('Transport');

interface ProcessParts {
  readonly settings: Settings;
  readonly log: Logger;
  readonly lifecycle: Lifecycle;
  readonly transport: Transport;
}

/**
 * Lets every module inject `SETTINGS`, `LOGGER`, `LIFECYCLE`, and a client of any contract by that contract's token:
 * `@Inject(CATALOG_SERVICE) catalogs: CatalogService`. A client may be called once all modules are built.
 */
@Module({})
export class ServiceKitModule {
  static forProcess({ settings, log, lifecycle, transport }: ProcessParts): DynamicModule {
    const providers = [
      { provide: SETTINGS, useValue: settings },
      { provide: LOGGER, useValue: log },
      { provide: LIFECYCLE, useValue: lifecycle },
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
