import { hasCode, ThetisError } from '@thetis/errors';
import { LakeStorage } from '@thetis/lake';
import { databaseExists, databaseNotEmpty, tableExists, unknownDatabase, unknownTable } from '@thetis/metastore';
import type { Storage, StorageSettings } from '@thetis/storage';
import type { Properties } from '@thetis/types';
import { z } from 'zod';
import { tableMetadataOf } from '../../metadata/metadata-file';
import { CommitConflict, type TableCommit, type TableCreation } from '../../write/table-commit';
import type { OpenTable, StagedTable } from '../../write/writable-catalog';
import { type IcebergCatalog, refusedView, type RestAccess } from '../iceberg-catalog';
import { type RestCall, RestClient } from './rest-client';
import { VendedStorages } from './vended-storages';

const LEVEL_SEPARATOR = '\x1f';
const MOST_NAMES = 1_000_000;
const DEEPEST_NAMESPACE = 8;

const NOTHING = z.unknown();
const TEXTS = z.record(z.string(), z.coerce.string());
const PAGE = z.object({
  'next-page-token': z.string().nullish(),
  namespaces: z.array(z.array(z.string())).nullish(),
  identifiers: z.array(z.object({ name: z.string() })).nullish(),
});
const STAGED = z.object({
  metadata: z.looseObject({}),
  config: TEXTS.nullish(),
  'storage-credentials': z.array(z.object({ prefix: z.string(), config: TEXTS })).nullish(),
});
const LOADED = STAGED.extend({ 'metadata-location': z.string() });

export class RestCatalog implements IcebergCatalog {
  private readonly client: RestClient;
  private readonly storage: Storage;
  private readonly vended: VendedStorages | undefined;

  constructor(
    private readonly name: string,
    private readonly access: RestAccess,
    properties: Properties,
    settings: StorageSettings,
  ) {
    this.client = new RestClient(name, access);
    this.storage = new LakeStorage(properties, settings);
    this.vended = access.vendedCredentials ? new VendedStorages(properties, settings) : undefined;
  }

  async check(signal: AbortSignal): Promise<void> {
    await this.client.call({ method: 'GET', path: ['namespaces'], reply: PAGE }, signal);
  }

  async listDatabases(signal: AbortSignal, parent: readonly string[] = []): Promise<string[]> {
    const query = { parent: parent.join(LEVEL_SEPARATOR) || undefined };
    const names = [];
    for (const page of await this.pages({ path: ['namespaces'], query }, signal)) {
      for (const levels of page.namespaces ?? []) {
        // A server that knows no parents lists the same names again.
        if (levels.length <= parent.length) continue;
        names.push(levels.join('.'));
        const goesOn = this.access.nestedNamespaces && levels.length < DEEPEST_NAMESPACE;
        if (goesOn) names.push(...(await this.listDatabases(signal, levels)));
      }
    }
    return names;
  }

  async listTables(database: string, signal: AbortSignal): Promise<string[]> {
    if (database.includes('\0')) return [];
    const faults = { 404: () => unknownDatabase(database) };
    const pages = await this.pages({ path: this.pathOf(database, 'tables'), faults }, signal).catch(
      (error: unknown) => {
        if (hasCode(error, 'unknown-database')) return [];
        throw error;
      },
    );
    return pages.flatMap(({ identifiers }) => identifiers ?? []).map(({ name }) => name);
  }

  async loadTable(database: string, name: string, signal: AbortSignal): Promise<OpenTable | undefined> {
    // A server would refuse the request itself.
    if (`${database}${name}`.includes('\0')) return undefined;
    const [path, faults] = [this.pathOf(database, 'tables', name), { 404: () => unknownTable(database, name) }];
    try {
      const reply = await this.client.call({ method: 'GET', path, reply: LOADED, faults }, signal);
      return { metadataLocation: reply['metadata-location'], ...this.tableOf(database, name, reply) };
    } catch (error) {
      if (!hasCode(error, 'unknown-table')) throw error;
    }
    // A server that has no views answers with an error of any kind.
    const view = { method: 'GET', path: this.pathOf(database, 'views', name), reply: LOADED } as const;
    if (await this.client.call(view, signal).catch(() => signal.throwIfAborted())) throw refusedView(database, name);
    return undefined;
  }

  async storageOf(database: string, name: string, uuid: string, signal: AbortSignal): Promise<Storage> {
    if (!this.vended) return this.storage;
    const storage =
      this.vended.find(keyOf(database, name, uuid)) ?? (await this.loadTable(database, name, signal))?.storage;
    if (!storage) throw new ThetisError('table-changed', `Table '${database}.${name}' no longer exists`);
    return storage;
  }

  createTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<unknown> {
    return this.create(database, creation, false, signal);
  }

  async stageTable(database: string, creation: TableCreation, signal: AbortSignal): Promise<StagedTable> {
    return this.tableOf(database, creation.name, await this.create(database, creation, true, signal));
  }

  async commitTable(database: string, name: string, commit: TableCommit, signal: AbortSignal): Promise<void> {
    const body = { identifier: { namespace: this.levelsOf(database), name }, ...commit };
    const faults = { 404: () => unknownTable(database, name), 409: (words: string) => new CommitConflict(words) };
    const path = this.pathOf(database, 'tables', name);
    await this.client.call({ method: 'POST', path, body, reply: LOADED, faults }, signal);
  }

  async dropTable(database: string, name: string, signal: AbortSignal): Promise<void> {
    const [path, faults] = [this.pathOf(database, 'tables', name), { 404: () => unknownTable(database, name) }];
    await this.client.call(
      { method: 'DELETE', path, query: { purgeRequested: 'true' }, reply: NOTHING, faults },
      signal,
    );
  }

  async createDatabase(name: string, properties: Properties, signal: AbortSignal): Promise<void> {
    const [body, faults] = [{ namespace: this.levelsOf(name), properties }, { 409: () => databaseExists(name) }];
    await this.client.call({ method: 'POST', path: ['namespaces'], body, reply: NOTHING, faults }, signal);
  }

  async dropDatabase(name: string, signal: AbortSignal): Promise<void> {
    const faults = { 404: () => unknownDatabase(name), 409: () => databaseNotEmpty(name) };
    await this.client.call({ method: 'DELETE', path: this.pathOf(name), reply: NOTHING, faults }, signal);
  }

  close(): void {
    this.storage.close();
    this.vended?.close();
  }

  private levelsOf(database: string): string[] {
    return this.access.nestedNamespaces ? database.split('.') : [database];
  }

  private pathOf(database: string, ...rest: string[]): string[] {
    return ['namespaces', this.levelsOf(database).join(LEVEL_SEPARATOR), ...rest];
  }

  private create(
    database: string,
    creation: TableCreation,
    isStaged: boolean,
    signal: AbortSignal,
  ): Promise<z.infer<typeof STAGED>> {
    const body = { ...creation, 'stage-create': isStaged };
    const faults = { 404: () => unknownDatabase(database), 409: () => tableExists(database, creation.name) };
    return this.client.call(
      { method: 'POST', path: this.pathOf(database, 'tables'), body, reply: STAGED, faults },
      signal,
    );
  }

  private tableOf(database: string, name: string, reply: z.infer<typeof STAGED>): StagedTable {
    const metadata = tableMetadataOf(reply.metadata, `of '${this.name}.${database}.${name}'`);
    const key = keyOf(database, name, metadata['table-uuid']);
    return { metadata, storage: this.vended?.add(key, metadata.location, reply) ?? this.storage };
  }

  private async pages(
    call: Pick<RestCall<unknown>, 'path' | 'query' | 'faults'>,
    signal: AbortSignal,
  ): Promise<z.infer<typeof PAGE>[]> {
    const pages = [];
    let pageToken: string | undefined;
    for (let names = 0; names < MOST_NAMES;) {
      const query = { ...call.query, pageToken };
      const page = await this.client.call({ ...call, method: 'GET', query, reply: PAGE }, signal);
      pages.push(page);
      if (!page['next-page-token']) return pages;
      if (page['next-page-token'] === pageToken) break;
      pageToken = page['next-page-token'];
      names += Math.max(1, (page.namespaces ?? page.identifiers ?? []).length);
    }
    throw new ThetisError('limit-exceeded', `A listing of catalog '${this.name}' goes on past ${MOST_NAMES} names`);
  }
}

/** A table that is made again under its name may lie elsewhere, and so need other keys. */
const keyOf = (database: string, name: string, uuid = ''): string => JSON.stringify([database, name, uuid]);
