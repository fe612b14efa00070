import { ThetisError, unsupported } from '@thetis/errors';
import type { Storage, StoredFile } from '@thetis/storage';

const MAX_DEPTH = 32;

/** A folder with one of these names shows that the files around it are not simply rows. */
const MARKS: readonly (readonly [name: RegExp, format: string])[] = [
  [/^(base_\d{7,}|(delete_)?delta_\d{7,}_\d{7,})(_|$)/, 'a transactional table'],
  [/^_delta_log$/, 'a Delta Lake table'],
  [/^\.hoodie$/, 'a Hudi table'],
];

/** Hadoop's shell gives the suffix to a file that it has not finished. */
const isHidden = (name: string): boolean => /^[_.]|\._COPYING_$/.test(name);
const nameOf = (location: string): string => location.slice(location.lastIndexOf('/') + 1);

interface Listing {
  readonly recurses: boolean;
  readonly mayBeAbsent: boolean;
}

/** The data files in the folder of a table or a partition. */
export async function listDataFiles(
  storage: Storage,
  location: string,
  { recurses, mayBeAbsent }: Listing,
  signal: AbortSignal,
): Promise<StoredFile[]> {
  async function within(folder: string, depth: number): Promise<StoredFile[]> {
    if (depth > MAX_DEPTH) throw new ThetisError('limit-exceeded', `'${location}' has folders over ${MAX_DEPTH} deep`);
    const { files, folders } = await storage.listFolder(folder, signal);
    for (const name of folders) {
      const [, format] = MARKS.find(([mark]) => mark.test(name)) ?? [];
      if (format) throw unsupported(`Reading '${folder}', which holds ${format} ('${name}'), as plain files`);
    }
    if (depth === 0 && files.length + folders.length === 0) return emptyOrFile(folder);
    const found = [files.filter((file) => file.size > 0 && !isHidden(nameOf(file.location)))];
    for (const name of recurses ? folders : [])
      if (!isHidden(name)) found.push(await within(`${folder}/${name}`, depth + 1));
    return found.flat();
  }

  /** Hadoop lets a location name one file. */
  async function emptyOrFile(folder: string): Promise<StoredFile[]> {
    const parent = folder.slice(0, folder.lastIndexOf('/'));
    if (parent.endsWith('/')) return [];
    const file = await storage.stat(folder, signal);
    if (file) return file.size > 0 ? [file] : [];
    // Hive and Spark would expand it. A partition's value has these characters escaped.
    if (/[*?[{]/.test(folder.replace(/^[^/]*\/\/[^/]*/, '')))
      throw unsupported(`A pattern as a location ('${folder}')`);
    if (mayBeAbsent || (await storage.listFolder(parent, signal)).folders.includes(nameOf(folder))) return [];
    throw new ThetisError(
      'source-failed',
      `The folder '${folder}' is missing ('hive.ignore_absent_partitions' is false)`,
    );
  }

  return within(location.replace(/(?<=[^/:])\/+$/, ''), 0);
}
