import type { Type } from '@nestjs/common';
import type { ServiceName } from '@thetis/contracts';
import type { Settings } from '@thetis/service-kit';

/** A process loads the code of its own services only. */
export const SERVICE_MODULES: Readonly<Record<ServiceName, (settings: Settings) => Promise<Type>>> = {
  'catalog-svc': async () => (await import('@thetis/catalog-svc')).CatalogModule,
  'scan-workers': async ({ role }) => {
    const { ComputationWorkerModule, ScanWorkersModule } = await import('@thetis/scan-workers');
    return role === 'mix' ? ScanWorkersModule : ComputationWorkerModule;
  },
  'load-svc': async () => (await import('@thetis/load-svc')).LoadModule,
  'stats-svc': async () => (await import('@thetis/stats-svc')).StatsModule,
  gateway: async () => (await import('@thetis/gateway')).GatewayModule,
};
