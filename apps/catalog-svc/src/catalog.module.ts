import { Module } from '@nestjs/common';
import { CATALOG_SERVICE, STATISTICS_SERVICE } from '@thetis/contracts';
import { LIFECYCLE, LOGGER, serve, SETTINGS, type Settings } from '@thetis/service-kit';
import { Accounts } from './accounts/accounts';
import { CatalogHandler } from './catalog.handler';
import { CatalogRecords } from './catalogs/catalog-records';
import { Catalogs } from './catalogs/catalogs';
import { generatedSecret } from './catalogs/property-cipher';
import { METADATA, type Metadata, openMetadata } from './metadata/open-database';
import { JOB_PROVIDERS } from './jobs/job.providers';
import { METADATA_DATABASE, type MetadataDatabase } from './metadata/schema';
import { NODE_PROVIDERS } from './nodes/node.providers';
import { InternalMetadata } from './sources/internal-metadata';
import { OpenSources } from './sources/open-sources';
import { Statistics } from './statistics/statistics';
import { GlobalVariables } from './variables/global-variables';

const FIRST_CHECKS = Symbol('FirstChecks');

async function openRecords({ dataDir, secretKey }: Settings, database: MetadataDatabase): Promise<CatalogRecords> {
  return new CatalogRecords(database, secretKey ?? (await generatedSecret(dataDir)));
}

function runFirstChecks(metadata: Metadata, catalogs: Catalogs, accounts: Accounts): Promise<void> {
  return metadata.onceOpen(() => catalogs.reportUnreadable().then(() => accounts.warnIfOpen()));
}

@Module({
  providers: [
    { provide: METADATA, inject: [SETTINGS, LIFECYCLE, LOGGER], useFactory: openMetadata },
    { provide: METADATA_DATABASE, inject: [METADATA], useFactory: ({ database }: Metadata) => database },
    { provide: FIRST_CHECKS, inject: [METADATA, Catalogs, Accounts], useFactory: runFirstChecks },
    { provide: CatalogRecords, inject: [SETTINGS, METADATA_DATABASE], useFactory: openRecords },
    ...NODE_PROVIDERS,
    ...JOB_PROVIDERS,
    InternalMetadata,
    OpenSources,
    Catalogs,
    Accounts,
    GlobalVariables,
    Statistics,
    serve(STATISTICS_SERVICE, Statistics),
    CatalogHandler,
    serve(CATALOG_SERVICE, CatalogHandler),
  ],
})
export class CatalogModule {}
