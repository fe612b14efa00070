import { ThetisError } from '@thetis/errors';
import {
  DEFAULT_PARTITION,
  type Metastore,
  type MetastorePartition,
  type MetastoreTable,
  partitionValues,
} from '@thetis/metastore';
import type { Storage, StoredFile } from '@thetis/storage';
import type { TableColumn } from '@thetis/types';
import type { HiveSettings } from '../hive-properties';
import { partitionColumnsOf } from '../tables/hive-table';
import { locationOf } from '../tables/table-kind';
import { type FileLayout, FileLayouts } from './file-layout';
import { Kept } from './kept';
import { listDataFiles } from './list-folder';
import { indexPartitions, type NamedPartition } from './partition-index';

/** How many are asked for before a scan looks whether it was cancelled. */
const PARTITIONS_AT_ONCE = 2000;
/** Roughly, in memory. */
const BYTES = { table: 20_000, name: 250, folder: 600, file: 400 };

export interface Lake {
  readonly metastore: Metastore;
  readonly storage: Storage;
  readonly settings: HiveSettings;
}

/** A partition, or all of a table that has none. */
export interface Folder extends NamedPartition {
  readonly location: string;
  readonly layout: FileLayout;
}

/** For a load that several scans may wait for. */
export const unabortable = (): AbortSignal => new AbortController().signal;

const isNamedAlike = (stored: readonly string[], named: readonly string[]): boolean =>
  stored.every((value, index) => (value || DEFAULT_PARTITION) === named[index]);

/** What a worker has learnt of a table since the catalog service last described it. */
export class TableState {
  readonly keys: readonly TableColumn[];
  private readonly layouts: FileLayouts;
  private readonly names: Kept<readonly NamedPartition[]>;
  private readonly folders: Kept<Folder>;
  private readonly listings: Kept<readonly StoredFile[]>;

  constructor(
    readonly table: MetastoreTable,
    private readonly lake: Lake,
  ) {
    const { mapsVarbinary, partitionLifeMs, listingLifeMs } = lake.settings;
    this.keys = partitionColumnsOf(table, mapsVarbinary);
    this.layouts = new FileLayouts(table, mapsVarbinary);
    this.names = new Kept(partitionLifeMs, ({ length }) => length * BYTES.name);
    this.folders = new Kept(partitionLifeMs, () => BYTES.folder);
    this.listings = new Kept(listingLifeMs, ({ length }) => (length + 1) * BYTES.file);
  }

  get bytes(): number {
    return BYTES.table + this.names.bytes + this.folders.bytes + this.listings.bytes;
  }

  partitions(signal: AbortSignal): Promise<readonly NamedPartition[]> {
    const load = async (): Promise<NamedPartition[]> =>
      indexPartitions(await this.lake.metastore.listPartitionNames(this.table, unabortable()), this.keys);
    return this.names.get('', load, signal);
  }

  wholeTable(): Folder {
    return { name: '', values: [], location: locationOf(this.table), layout: this.layoutOf(undefined, '') };
  }

  async foldersOf(partitions: readonly NamedPartition[], signal: AbortSignal): Promise<Folder[]> {
    const folders: Folder[] = [];
    for (let start = 0; start < partitions.length; start += PARTITIONS_AT_ONCE) {
      const batch = new Map(partitions.slice(start, start + PARTITIONS_AT_ONCE).map((each) => [each.name, each]));
      const load = (missing: string[]): Promise<Folder[]> =>
        this.fetchFolders(missing.flatMap((name) => batch.get(name) ?? []));
      folders.push(...(await this.folders.getAll([...batch.keys()], load, signal)));
    }
    return folders;
  }

  filesIn({ name, location }: Folder, signal: AbortSignal): Promise<readonly StoredFile[]> {
    if (location === '')
      throw new ThetisError('invalid-data', `${this.titleOf(name)} has no location in the metastore`);
    const { storage, settings } = this.lake;
    const listing = {
      recurses: settings.recursesFolders || this.table.storage.hasSubfolders === true,
      mayBeAbsent: settings.ignoresAbsentFolders,
    };
    return this.listings.get(location, () => listDataFiles(storage, location, listing, unabortable()), signal);
  }

  private async fetchFolders(partitions: readonly NamedPartition[]): Promise<Folder[]> {
    const names = partitions.map(({ name }) => name);
    const fetched = await this.lake.metastore.getPartitions(this.table, names, unabortable());
    const byValues = new Map(fetched.map((partition) => [JSON.stringify(partition.values), partition]));
    return partitions.map((named) => {
      const values = partitionValues(named.name);
      // A Hive Metastore gives an empty value the default partition's name.
      const partition =
        byValues.get(JSON.stringify(values)) ?? fetched.find((each) => isNamedAlike(each.values, values));
      if (!partition)
        throw new ThetisError('table-changed', `${this.titleOf(named.name)} is no longer in the metastore`);
      return { ...named, location: partition.storage.location, layout: this.layoutOf(partition, named.name) };
    });
  }

  private layoutOf(partition: MetastorePartition | undefined, name: string): FileLayout {
    try {
      return this.layouts.of(partition);
    } catch (error) {
      throw error instanceof ThetisError
        ? new ThetisError(error.code, `${this.titleOf(name)}: ${error.message}`)
        : error;
    }
  }

  private titleOf(partition: string): string {
    const table = `'${this.table.database}.${this.table.name}'`;
    return partition === '' ? `Table ${table}` : `Partition '${partition}' of ${table}`;
  }
}
