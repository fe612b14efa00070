import { access, constants, mkdir, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ThetisError } from '@thetis/errors';
import Database from 'libsql';
import { writeFileDurably } from './durable-file';
import { explainSystemError, systemCodeOf } from './system-error';

/**
 * 2 has `thetis.node`: a Thetis of format 1 would take moved metadata for none, and start with no password.
 * 3 has prepared loads, whose labels a Thetis of format 2 would give away.
 */
const FORMAT_VERSION = 3;
const FORMAT_FILE = 'thetis.format';
const LOCK_FILE = 'thetis.lock';

/** The services write over these and clear some at start, so they must not be somebody else's. */
const OWNED_NAMES = ['catalog', 'store.duckdb', 'spool', 'spill', 'file-cache'];

const CAUSES = {
  EACCES: 'this user may not write there',
  EPERM: 'this user may not write there',
  EROFS: 'the file system is read-only',
  EEXIST: 'it is a file',
  ENOTDIR: 'a part of the path is a file',
  ENOSPC: 'the disk is full',
  SQLITE_BUSY: 'it is in use by another Thetis process',
};

/** Creates the directory if need be, locks it, and checks its format. Resolves to the function that unlocks it. */
export async function claimDataDirectory(path: string): Promise<() => void> {
  let unlock: (() => void) | undefined;
  try {
    await mkdir(path, { recursive: true, mode: 0o700 });
    await access(path, constants.R_OK | constants.W_OK | constants.X_OK);
    unlock = lock(join(path, LOCK_FILE));
    await checkFormat(path);
    return unlock;
  } catch (error) {
    unlock?.();
    const cause = explainSystemError(error, CAUSES);
    throw new ThetisError('startup', `Cannot use the data directory ${path}: ${cause}`, { cause: error });
  }
}

/** Node has no file locks, but SQLite takes one from the operating system, which frees it however the process ends. */
function lock(path: string): () => void {
  const database = new Database(path);
  try {
    database.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    database.close();
    throw error;
  }
  return () => void database.close();
}

async function checkFormat(path: string): Promise<void> {
  const stamp = await readFile(join(path, FORMAT_FILE), 'utf8').catch((error: unknown) => {
    if (systemCodeOf(error) !== 'ENOENT') throw error;
  });
  if (stamp === undefined) {
    const taken = (await readdir(path)).find((name) => OWNED_NAMES.includes(name.toLowerCase()));
    if (taken !== undefined) throw new Error(`it holds a '${taken}' that is not Thetis's; choose an empty directory`);
  } else if (!/^[1-9]\d*$/.test(stamp.trim())) {
    throw new Error(`its ${FORMAT_FILE} is damaged`);
  } else if (Number(stamp) > FORMAT_VERSION) {
    throw new Error(`a newer Thetis wrote it in format ${Number(stamp)}, and this one reads format ${FORMAT_VERSION}`);
  }
  if (Number(stamp) !== FORMAT_VERSION) await writeFileDurably(join(path, FORMAT_FILE), `${FORMAT_VERSION}\n`);
}
