import { Inject, Injectable } from '@nestjs/common';
import { connectorTypeNamed } from '@thetis/connectors';
import type { CatalogAccess, CatalogChange, CatalogInfo, CreateCatalogRequest } from '@thetis/contracts';
import { ThetisError, unknownName } from '@thetis/errors';
import { LOGGER, type Logger } from '@thetis/service-kit';
import { INTERNAL } from '@thetis/types';
import type { CatalogMetadata } from '../sources/catalog-metadata';
import { InternalMetadata } from '../sources/internal-metadata';
import { OpenSources } from '../sources/open-sources';
import { checkCatalogName, checkProperties } from './catalog-checks';
import { catalogOptionsOf } from './catalog-options';
import { type CatalogDefinition, type CatalogRecord, CatalogRecords, propertiesOf } from './catalog-records';

const INTERNAL_INFO: CatalogInfo = {
  id: 0,
  name: INTERNAL,
  type: INTERNAL,
  comment: 'The tables that Thetis stores',
  properties: {},
};

/** The catalogs by name, the internal one included. */
@Injectable()
export class Catalogs {
  constructor(
    @Inject(CatalogRecords) private readonly records: CatalogRecords,
    @Inject(OpenSources) private readonly sources: OpenSources,
    @Inject(InternalMetadata) private readonly internal: InternalMetadata,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  async reportUnreadable(): Promise<void> {
    const catalogs = (await this.records.list()).filter(({ properties }) => !properties).map(({ name }) => name);
    if (catalogs.length > 0) this.log.error({ catalogs }, 'These catalogs were encrypted with another secret key');
  }

  async list(): Promise<CatalogInfo[]> {
    return [INTERNAL_INFO, ...(await this.records.list()).map(infoOf)];
  }

  async describe(name: string): Promise<CatalogInfo> {
    if (name === INTERNAL) return INTERNAL_INFO;
    const record = await this.require(name);
    return infoOf({ ...record, properties: propertiesOf(record) });
  }

  async access(name: string): Promise<CatalogAccess> {
    if (name === INTERNAL) return { id: INTERNAL_INFO.id, version: 1, connector: INTERNAL, properties: {} };
    const record = await this.require(name);
    const { id, version, connector } = record;
    return { id, version, connector, properties: catalogOptionsOf(propertiesOf(record)).connectorProperties };
  }

  async metadata(name: string): Promise<CatalogMetadata> {
    return name === INTERNAL ? this.internal : this.sources.get(await this.require(name));
  }

  async create({ name, comment, properties, ifNotExists }: CreateCatalogRequest, signal: AbortSignal): Promise<void> {
    checkCatalogName(name);
    if ((await this.records.find(name)) === undefined) {
      const { name: connector } = await checkProperties(name, properties, this.sources.hostFor(name), signal);
      const type = properties.type?.toLowerCase() ?? connector;
      if (await this.records.insert({ name, connector, type, comment, properties })) return;
    }
    if (!ifNotExists) throw alreadyExists(name);
  }

  async alter(name: string, change: CatalogChange, signal: AbortSignal): Promise<void> {
    if (name === INTERNAL) throw builtIn('altered');
    // Another change may commit while this one tests its connection. This one then starts again, on top of it.
    for (;;) {
      const record = await this.require(name);
      if (await this.records.update(record, await this.checkChange(record, change, signal))) {
        this.sources.close(record.id);
        return;
      }
    }
  }

  async drop(name: string, ifExists: boolean): Promise<void> {
    if (name === INTERNAL) throw builtIn('dropped');
    const record = ifExists ? await this.records.find(name) : await this.require(name);
    if (record === undefined) return;
    await this.records.delete(record.id);
    this.sources.close(record.id);
  }

  private async checkChange(
    record: CatalogRecord,
    change: CatalogChange,
    signal: AbortSignal,
  ): Promise<Partial<CatalogDefinition>> {
    switch (change.kind) {
      case 'set-comment':
        return { comment: change.comment };
      case 'rename':
        checkCatalogName(change.name);
        if (await this.records.find(change.name)) throw alreadyExists(change.name);
        return { name: change.name };
      case 'set-properties': {
        if ((change.properties.type?.toLowerCase() ?? record.type) !== record.type) {
          throw new ThetisError('invalid-argument', `The type of catalog '${record.name}' cannot be changed`);
        }
        const properties = { ...propertiesOf(record), ...change.properties };
        const type = await checkProperties(record.name, properties, this.sources.hostFor(record.name), signal);
        return { properties, connector: type.name };
      }
    }
  }

  private async require(name: string): Promise<CatalogRecord> {
    const record = await this.records.find(name);
    if (record !== undefined) return record;
    const names = (await this.list()).map((catalog) => catalog.name);
    throw unknownName('unknown-catalog', `Unknown catalog '${name}'`, name, names);
  }
}

function infoOf({ id, name, type, comment, connector, properties, createdAt, updatedAt }: CatalogRecord): CatalogInfo {
  const shown = properties === undefined ? {} : connectorTypeNamed(connector).mask(properties);
  return { id, name, type, comment, properties: shown, createdAt, updatedAt };
}

function alreadyExists(name: string): ThetisError {
  return new ThetisError('catalog-exists', `Catalog '${name}' already exists`);
}

function builtIn(action: string): ThetisError {
  return new ThetisError('invalid-argument', `The catalog '${INTERNAL}' is built in, and cannot be ${action}`);
}
