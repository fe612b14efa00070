import type {
  Connector,
  ConnectorHost,
  ConnectorType,
  LakeConnector,
  LakeSource,
  SplitSource,
} from '@thetis/connector-api';
import type { CallContext, CatalogService } from '@thetis/contracts';
import type { Logger } from '@thetis/service-kit';
import type { Table } from '@thetis/types';

interface OpenCatalog {
  readonly version: number;
  readonly connector: Connector | LakeConnector;
  readers: number;
  retired: boolean;
}

export interface ConnectorLease {
  readonly connector: SplitSource | LakeSource;
  /** Equal on two workers only if their connectors have the same properties. */
  readonly version: string;
  release(): void;
}

/** One open connector for each catalog. One that is out of date closes when its last reader is done. */
export class ConnectorPool {
  private readonly open = new Map<number, OpenCatalog>();

  constructor(
    private readonly catalogs: Pick<CatalogService, 'getCatalogAccess' | 'listCatalogs' | 'refresh' | 'getTable'>,
    private readonly typeNamed: (name: string) => Pick<ConnectorType, 'open'>,
    private readonly log: Pick<Logger, 'warn'>,
    private readonly host: Omit<ConnectorHost, 'warn'>,
  ) {}

  async lease(catalog: string, context: CallContext): Promise<ConnectorLease> {
    const { id, version, connector, properties } = await this.catalogs.getCatalogAccess({ name: catalog }, context);
    let entry = this.open.get(id);
    if (entry === undefined || entry.version < version) {
      void this.retire(id);
      entry = {
        version,
        connector: this.typeNamed(connector).open(catalog, properties, {
          ...this.host,
          warn: (error, message) => this.log.warn({ err: error, catalog }, message),
        }),
        readers: 0,
        retired: false,
      };
      this.open.set(id, entry);
    }
    const leased = entry;
    leased.readers++;
    return {
      connector: leased.connector,
      version: `${id}.${leased.version}`,
      release: () => {
        leased.readers--;
        void this.closeIfDone(leased);
      },
    };
  }

  /** Makes the catalog forget a table, and gives it as its source describes it now. */
  async describeAgain({ catalog, database, name, asOf }: Table, context: CallContext): Promise<Table> {
    await this.catalogs.refresh({ catalog, database, table: name }, context);
    return this.catalogs.getTable({ catalog, database, name, asOf }, context);
  }

  /** Lets go of the catalogs that have been dropped. */
  async sweep(context: CallContext): Promise<void> {
    // Taken first: a catalog that is opened while the list is on its way may be missing from it.
    const ids = [...this.open.keys()];
    if (ids.length === 0) return;
    const alive = new Set((await this.catalogs.listCatalogs({}, context)).map(({ id }) => id));
    await Promise.all(ids.filter((id) => !alive.has(id)).map((id) => this.retire(id)));
  }

  async close(): Promise<void> {
    await Promise.all([...this.open.keys()].map((id) => this.retire(id)));
  }

  private async retire(id: number): Promise<void> {
    const entry = this.open.get(id);
    if (entry === undefined) return;
    this.open.delete(id);
    entry.retired = true;
    await this.closeIfDone(entry);
  }

  private async closeIfDone({ connector, readers, retired }: OpenCatalog): Promise<void> {
    if (!retired || readers > 0) return;
    await connector.close().catch((error: unknown) => this.log.warn({ err: error }, 'A connector failed to close'));
  }
}
