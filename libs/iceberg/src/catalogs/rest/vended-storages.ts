import { LakeStorage } from '@thetis/lake';
import { isSecretProperty, splitStorageProperties, type Storage, type StorageSettings } from '@thetis/storage';
import type { Properties } from '@thetis/types';
import { LRUCache } from 'lru-cache';

const MOST_TABLES = 1000;
const LONGEST_USE_MS = 10 * 60_000;
/** Keys that are no longer handed out may still serve a scan under way. */
const CLOSE_AFTER_MS = 60 * 60_000;

/** Iceberg's names to ours. */
const KEYS = {
  's3.access-key-id': 's3.access_key',
  's3.secret-access-key': 's3.secret_key',
  's3.session-token': 's3.session_token',
};
const ADDRESS = {
  's3.endpoint': 's3.endpoint',
  's3.region': 's3.region',
  'client.region': 's3.region',
  's3.path-style-access': 'use_path_style',
};

function renamed(config: Properties, names: Properties): Properties {
  return Object.fromEntries(
    Object.entries(names).flatMap(([theirs, ours]) => (config[theirs] === undefined ? [] : [[ours, config[theirs]]])),
  );
}

/** The catalog's own endpoint wins, with its region: the server's may be one that only it can reach. So does its path style. */
export function withVended(properties: Properties, config: Properties): Properties {
  const { storage, rest } = splitStorageProperties('s3', properties);
  const has = (setting: RegExp): boolean => Object.keys(storage).some((name) => setting.test(name));
  const { use_path_style: pathStyle, ...address } = has(/endpoint$/i) ? {} : renamed(config, ADDRESS);
  const keys = 's3.access-key-id' in config ? renamed(config, KEYS) : undefined;
  const isReplaced = (name: string): boolean =>
    isSecretProperty(name) ? keys !== undefined : /region$/i.test(name) && 's3.region' in address;
  return {
    ...rest,
    ...Object.fromEntries(Object.entries(storage).filter(([name]) => !isReplaced(name))),
    ...(pathStyle !== undefined && !has(/path.style/i) && { use_path_style: pathStyle }),
    ...address,
    ...keys,
  };
}

/** What a catalog sends with a table. */
export interface TableAccess {
  readonly config?: Properties | null;
  readonly 'storage-credentials'?: readonly { readonly prefix: string; readonly config: Properties }[] | null;
}

/** Storages with the keys that a REST catalog hands out for each table. */
export class VendedStorages {
  private readonly byTable = new LRUCache<string, Storage>({
    max: MOST_TABLES,
    dispose: (storage) => void setTimeout(() => storage.close(), CLOSE_AFTER_MS).unref(),
  });

  constructor(
    private readonly properties: Properties,
    private readonly settings: StorageSettings,
  ) {}

  find(table: string): Storage | undefined {
    return this.byTable.get(table);
  }

  /** Keys that are still young stay in use: each write loads its table several times, and a storage holds sockets. */
  add(table: string, location: string, access: TableAccess): Storage {
    const known = this.find(table);
    if (known) return known;
    const [closest] = (access['storage-credentials'] ?? [])
      .filter(({ prefix }) => `${location}/`.startsWith(prefix))
      .sort((a, b) => b.prefix.length - a.prefix.length);
    const config = { ...access.config, ...closest?.config };
    const storage = new LakeStorage(withVended(this.properties, config), this.settings);
    const left = Number(config['s3.session-token-expires-at-ms'] ?? Infinity) - Date.now();
    this.byTable.set(table, storage, { ttl: Math.max(1, Math.floor(Math.min(left / 2 || 1, LONGEST_USE_MS))) });
    return storage;
  }

  close(): void {
    for (const storage of this.byTable.values()) storage.close();
  }
}
