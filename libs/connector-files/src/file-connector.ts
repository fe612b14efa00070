import type { ScanRequest, Split, SplitFormat, SplitSet, SplitSource } from '@thetis/connector-api';
import { isColumnar } from '@thetis/formats';
import { openStorage, type Storage, type StorageSettings, type StoredFile } from '@thetis/storage';
import { isText } from '@thetis/types';
import type { FileTable, ListedFile } from './file-table';
import { readOrcFile } from './orc-file';
import { readTextFile } from './read-text';

export function fileOf({ part: { location = '', size, version = '' } = {} }: Split): StoredFile {
  return { location, size: Number(size), version };
}

/** What a row of the format `text` calls its file. */
export const fileNumberOf = ({ part }: Split): string => part?.['number'] ?? '';

/** Files that are known to hold `limit` rows between them, or else all. */
function filesFor(files: readonly ListedFile[], limit = Infinity): readonly ListedFile[] {
  const counted: ListedFile[] = [];
  let rows = 0;
  for (const file of files) {
    if (rows >= limit) break;
    if (file.rowCount !== undefined) counted.push(file);
    rows += file.rowCount ?? 0;
  }
  return rows >= limit ? counted : files;
}

/** Reads the files of one scan, each as a split. */
export class FileConnector implements SplitSource {
  readonly storage: Storage;

  constructor(
    readonly table: FileTable,
    settings: StorageSettings,
  ) {
    this.storage = openStorage(table.call.storage, settings);
  }

  async splits(request: ScanRequest): Promise<SplitSet> {
    const { call, files } = this.table;
    const textFormat: SplitFormat = request.columns.every(({ type }) => isText(type)) ? 'csv' : 'text';
    const format = isColumnar(call.format) ? 'foreign-parquet' : textFormat;
    // Each split may travel by itself, and needs no list of the others.
    const table: FileTable = { ...this.table, files: [] };
    const shared = { ...request, table };
    const splits = filesFor(files, request.pushed.limit).map(({ location, size, version }, index): Split => ({
      request: shared,
      key: location,
      format,
      part: { location, size: String(size), version, number: String(index + 1) },
      worker: call.worker,
    }));
    return { splits };
  }

  read(split: Split, signal: AbortSignal): AsyncIterable<Uint8Array> {
    const { storage, table } = this;
    const { format } = table.call;
    const file = fileOf(split);
    if (isColumnar(format))
      return format.kind === 'orc'
        ? readOrcFile({ storage, file, signal }, format, split.request)
        : storage.read(file, signal);
    const fileNumber = split.format === 'text' ? fileNumberOf(split) : undefined;
    return readTextFile({ storage, file, signal }, format, { ...split.request, table }, fileNumber);
  }

  close(): void {
    this.storage.close();
  }
}
