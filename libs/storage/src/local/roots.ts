import { access, realpath } from 'node:fs/promises';
import { basename, delimiter, dirname, join, resolve, sep } from 'node:path';
import { ThetisError } from '@thetis/errors';
import type { StorageSettings } from '../storage';

/** Every data directory has one, and a root may hold another service's as well as this one's. */
export const DATA_DIRECTORY_MARK = 'thetis.format';

export const isDataDirectory = (folder: string): Promise<boolean> =>
  access(join(folder, DATA_DIRECTORY_MARK)).then(
    () => true,
    () => false,
  );

export function isMissing(error: unknown): boolean {
  return error instanceof Error && 'code' in error && (error.code === 'ENOENT' || error.code === 'ENOTDIR');
}

/** With every link followed, as far as the path exists. */
async function realPlace(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!isMissing(error) || dirname(path) === path) throw error;
    return join(await realPlace(dirname(path)), basename(path));
  }
}

const isWithin = (folder: string, path: string): boolean => `${path}${sep}`.startsWith(join(folder, sep));

/** The folders whose files SQL may read and write. */
export class Roots {
  private readonly closed = new Map<string, Promise<boolean>>();

  private constructor(
    readonly first: string,
    private readonly given: readonly string[],
    private readonly real: readonly string[],
  ) {}

  static async of({ fileRoots = '' }: StorageSettings): Promise<Roots> {
    const given = fileRoots.split(delimiter).flatMap((root) => (root === '' ? [] : resolve(root)));
    if (given[0] === undefined) {
      throw new ThetisError(
        'invalid-argument',
        "The server's own files are closed: start it with --file-roots to open a folder",
      );
    }
    return new Roots(given[0], given, await Promise.all(given.map(realPlace)));
  }

  /** Where the path really leads. Outside the roots nothing is looked at, so an error tells nothing of what is there. */
  async admit(path: string): Promise<string> {
    const refusal = (why: string): Error => new ThetisError('invalid-argument', `The path '${path}' ${why}`);
    if (![...this.given, ...this.real].some((root) => isWithin(root, path))) throw refusal('is not under --file-roots');
    const real = await realPlace(path);
    if (!this.real.some((root) => isWithin(root, real))) throw refusal('leads out of --file-roots, through a link');
    if ((await isDataDirectory(real)) || (await this.isClosed(dirname(real)))) throw refusal('is in a data directory');
    return real;
  }

  private isClosed(folder: string): Promise<boolean> {
    const above = dirname(folder);
    const answer =
      this.closed.get(folder) ?? isDataDirectory(folder).then((is) => is || (above !== folder && this.isClosed(above)));
    this.closed.set(folder, answer);
    return answer;
  }
}
