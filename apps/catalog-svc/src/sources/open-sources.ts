import { Inject, Injectable } from '@nestjs/common';
import type { ConnectorHost, OpenCatalog } from '@thetis/connector-api';
import { connectorTypeNamed } from '@thetis/connectors';
import { LIFECYCLE, type Lifecycle, LOGGER, type Logger, SETTINGS, type Settings } from '@thetis/service-kit';
import { catalogOptionsOf } from '../catalogs/catalog-options';
import { type CatalogRecord, propertiesOf } from '../catalogs/catalog-records';
import { ExternalMetadata } from './external-metadata';

interface OpenSource {
  readonly version: number;
  readonly connector: OpenCatalog;
  readonly metadata: ExternalMetadata;
}

/** A pool and a cache for each external catalog in use. A new version of a catalog starts with new ones. */
@Injectable()
export class OpenSources {
  private readonly byId = new Map<number, OpenSource>();

  constructor(
    @Inject(LIFECYCLE) lifecycle: Lifecycle,
    @Inject(LOGGER) private readonly log: Logger,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    lifecycle.onClose(() => this.byId.forEach((_, id) => this.close(id)));
  }

  hostFor(catalog: string): ConnectorHost {
    return { settings: this.settings, warn: (error, message) => this.log.warn({ err: error, catalog }, message) };
  }

  get(record: CatalogRecord): ExternalMetadata {
    const { id, version, name } = record;
    const open = this.byId.get(id);
    if (open !== undefined && open.version >= version) return open.metadata;
    this.close(id);

    const { connectorProperties, cacheSeconds } = catalogOptionsOf(propertiesOf(record));
    const connector = connectorTypeNamed(record.connector).open(name, connectorProperties, {
      ...this.hostFor(name),
      changed: (database, table) => this.byId.get(id)?.metadata.forget(database, table),
    });
    const metadata = new ExternalMetadata({ catalog: name, connector: record.connector }, connector, cacheSeconds);
    this.byId.set(id, { version, connector, metadata });
    return metadata;
  }

  /** Does not wait, so that a source that has stopped answering can still be altered or dropped. */
  close(id: number): void {
    const open = this.byId.get(id);
    this.byId.delete(id);
    open?.connector.close().catch((error: unknown) => this.log.warn({ err: error, id }, 'A pool failed to close'));
  }
}
