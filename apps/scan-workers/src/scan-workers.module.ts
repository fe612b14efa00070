import { Module } from '@nestjs/common';
import { STORE_PROVIDERS } from './store.providers';
import { workerProviders } from './worker.providers';

/** The `mix` worker. */
@Module({ providers: [...workerProviders('mix'), ...STORE_PROVIDERS] })
export class ScanWorkersModule {}

/** A `computation` worker, which opens no store. */
@Module({ providers: workerProviders('computation') })
export class ComputationWorkerModule {}
