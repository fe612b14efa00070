import { ThetisError } from '@thetis/errors';
import { openStorage, pathColumnValues, type StorageSettings } from '@thetis/storage';
import type { FileCall, FileColumn, FileListing } from './file-table';
import type { FooterReaders } from './footer-readers';
import { mergeColumns } from './merge-columns';
import { sampleAll, sampleOf } from './samples';
import { columnWarnings, decoderWarnings } from './warnings';

const MAX_COLUMNS = 4096;

function checkColumns({ pattern, pathKeys }: FileCall, columns: readonly FileColumn[]): void {
  if (columns.length + pathKeys.length > MAX_COLUMNS) {
    throw new ThetisError('limit-exceeded', `'${pattern}' has more than ${MAX_COLUMNS} columns`);
  }
  const twice = columns.find(({ name }) => pathKeys.includes(name));
  if (twice) {
    throw new ThetisError('duplicate-column', `'${twice.name}' of path_partition_keys is also a column of the files`);
  }
}

/** Finds the files of a call, and their columns. */
export async function listFiles(
  call: FileCall,
  settings: StorageSettings,
  footers: FooterReaders,
  signal: AbortSignal,
): Promise<FileListing> {
  const { pattern, declared } = call;
  const storage = openStorage(call.storage, settings);
  try {
    const found = await storage.list(pattern, signal);
    if (found.length === 0 && !/[*?[{]/.test(pattern)) {
      throw new ThetisError('invalid-argument', `There is no file '${pattern}'`);
    }
    const files = found.filter(({ size }) => size > 0);
    for (const { location } of files) pathColumnValues(location, call.pathKeys);

    const chosen = (declared ? files.slice(0, 1) : sampleOf(files)).map((file) => ({ storage, file, signal }));
    const sampled = await sampleAll(call, chosen, footers);
    const columns = declared ?? mergeColumns(sampled);
    checkColumns(call, columns);

    const warnings = [
      ...(found.length === 0 ? [`No file matches '${pattern}'`] : []),
      ...(await decoderWarnings(call, chosen[0], sampled[0])),
      ...columnWarnings(call, sampled, files.length),
    ];
    const counts = new Map(sampled.map(({ location, rowCount }) => [location, rowCount]));
    return { files: files.map((file) => ({ ...file, rowCount: counts.get(file.location) })), columns, warnings };
  } finally {
    storage.close();
  }
}
