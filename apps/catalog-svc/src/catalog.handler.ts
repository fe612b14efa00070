import { Inject, Injectable } from '@nestjs/common';
import type { CatalogService } from '@thetis/contracts';
import { noHistory } from '@thetis/errors';
import { CLUSTER, type Cluster } from '@thetis/service-kit';
import { Accounts } from './accounts/accounts';
import { Catalogs } from './catalogs/catalogs';
import { Secrets } from './secrets/secrets';
import { Statistics } from './statistics/statistics';
import { GlobalVariables } from './variables/global-variables';

type Handles<Name extends keyof CatalogService> = CatalogService[Name];

@Injectable()
export class CatalogHandler implements CatalogService {
  constructor(
    @Inject(Catalogs) private readonly catalogs: Catalogs,
    @Inject(Accounts) private readonly accounts: Accounts,
    @Inject(GlobalVariables) private readonly variables: GlobalVariables,
    @Inject(CLUSTER) private readonly cluster: Cluster,
    @Inject(Statistics) private readonly statistics: Statistics,
    @Inject(Secrets) private readonly secrets: Secrets,
  ) {}

  listCatalogs: Handles<'listCatalogs'> = () => this.catalogs.list();
  getCatalog: Handles<'getCatalog'> = ({ name }) => this.catalogs.describe(name);
  getCatalogAccess: Handles<'getCatalogAccess'> = ({ name }) => this.catalogs.access(name);
  createCatalog: Handles<'createCatalog'> = (request, { signal }) => this.catalogs.create(request, signal);
  alterCatalog: Handles<'alterCatalog'> = ({ name, change }, { signal }) => this.catalogs.alter(name, change, signal);
  dropCatalog: Handles<'dropCatalog'> = async ({ name, ifExists }) => {
    await this.catalogs.drop(name, ifExists);
    await this.statistics.forgetDroppedCatalogs();
  };

  refresh: Handles<'refresh'> = async ({ catalog, database, table }, context) => {
    const metadata = await this.catalogs.metadata(catalog);
    metadata.forget?.(database, table);
    // Reading it again reports a misspelt name, which would otherwise look like a refresh that worked.
    if (database === undefined) return;
    await (table === undefined ? metadata.listTables(database, context) : metadata.getTable(database, table, context));
  };

  listDatabases: Handles<'listDatabases'> = async ({ catalog }, context) =>
    (await this.catalogs.metadata(catalog)).listDatabases(context);
  listTables: Handles<'listTables'> = async ({ catalog, database }, context) =>
    (await this.catalogs.metadata(catalog)).listTables(database, context);
  getTable: Handles<'getTable'> = async ({ catalog, database, name, asOf }, context) => {
    const metadata = await this.catalogs.metadata(catalog);
    if (!asOf) return this.statistics.applyTo(await metadata.getTable(database, name, context));
    if (!metadata.getVersion) throw noHistory(name);
    return metadata.getVersion(database, name, asOf, context);
  };

  findAccount: Handles<'findAccount'> = async ({ user }, { signal }) => {
    const account = await this.accounts.find(user);
    // Nobody logs in to an embedded server before the registry has accepted its store as the installation's.
    await this.cluster.self(signal);
    return account;
  };
  setPassword: Handles<'setPassword'> = (account) => this.accounts.setPassword(account);
  getGlobalVariables: Handles<'getGlobalVariables'> = () => this.variables.all();
  setGlobalVariable: Handles<'setGlobalVariable'> = ({ name, value }) => this.variables.set(name, value);

  sealSecrets: Handles<'sealSecrets'> = ({ secrets }) => this.secrets.seal(secrets);
  getSecrets: Handles<'getSecrets'> = ({ sealed }) => this.secrets.open(sealed);
}
