import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { CATALOG_SERVICE } from '@thetis/contracts';
import { LIFECYCLE, type Lifecycle, serve, SETTINGS, type Settings } from '@thetis/service-kit';
import { Accounts } from './accounts/accounts';
import { CatalogHandler } from './catalog.handler';
import { CatalogRecords } from './catalogs/catalog-records';
import { Catalogs } from './catalogs/catalogs';
import { generatedSecret, PropertyCipher } from './catalogs/property-cipher';
import { openMetadataDatabase } from './metadata/open-database';
import { METADATA_DATABASE, type MetadataDatabase } from './metadata/schema';
import { NODE_PROVIDERS } from './nodes/node.providers';
import { JOB_PROVIDERS } from './jobs/job.providers';
import { InternalMetadata } from './sources/internal-metadata';
import { OpenSources } from './sources/open-sources';
import { GlobalVariables } from './variables/global-variables';

const DIRECTORY = 'catalog';

async function openDatabase({ dataDir }: Settings, lifecycle: Lifecycle): Promise<MetadataDatabase> {
  const database = await openMetadataDatabase(join(dataDir, DIRECTORY));
  lifecycle.onClose(() => database.destroy());
  return database;
}

async function openRecords({ dataDir, secretKey }: Settings, database: MetadataDatabase): Promise<CatalogRecords> {
  const { salt } = await database.selectFrom('installation').select('key_salt as salt').executeTakeFirstOrThrow();
  const secret = secretKey ?? (await generatedSecret(join(dataDir, DIRECTORY)));
  return new CatalogRecords(database, new PropertyCipher(secret, salt));
}

@Module({
  providers: [
    { provide: METADATA_DATABASE, inject: [SETTINGS, LIFECYCLE], useFactory: openDatabase },
    { provide: CatalogRecords, inject: [SETTINGS, METADATA_DATABASE], useFactory: openRecords },
    ...NODE_PROVIDERS,
    ...JOB_PROVIDERS,
    InternalMetadata,
    OpenSources,
    Catalogs,
    Accounts,
    GlobalVariables,
    CatalogHandler,
    serve(CATALOG_SERVICE, CatalogHandler),
  ],
})
export class CatalogModule {}
