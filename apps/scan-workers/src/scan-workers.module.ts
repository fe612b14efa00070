import { Module } from '@nestjs/common';
import { ICEBERG_WRITE_PROVIDERS } from './iceberg-writes/providers';
import { STORE_PROVIDERS } from './store.providers';
import { workerProviders } from './worker.providers';

/** The `mix` worker. */
@Module({ providers: [...workerProviders('mix'), ...ICEBERG_WRITE_PROVIDERS, ...STORE_PROVIDERS] })
export class ScanWorkersModule {}

/** A `computation` worker, which opens no store. */
@Module({ providers: [...workerProviders('computation'), ...ICEBERG_WRITE_PROVIDERS] })
export class ComputationWorkerModule {}
