import { chmodSync, lstatSync, mkdirSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join, resolve } from 'node:path';

/** One server's place on disk. Only `home` belongs to the server's own account. */
export interface StateFolder {
  readonly home: string;
  readonly log: string;
  readonly processRecord: string;
  /** Exists once `home` is complete. */
  readonly initialized: string;
}

/** The folder that a variable names, or else `/var/tmp/NAME-UID`. It is made if it is missing. */
export function ownFolder(variable: string, name: string): string {
  const { uid } = userInfo();
  // Not under the home folder: root's is closed to the accounts that the servers run as.
  const root = resolve(process.env[variable] ?? `/var/tmp/${name}-${uid}`);
  if (mkdirSync(root, { recursive: true }) !== undefined) chmodSync(root, 0o711);
  const stats = lstatSync(root);
  if (!stats.isDirectory() || stats.uid !== uid || (stats.mode & 0o022) !== 0) {
    throw new Error(`${root} must be a folder that only you can write to; set ${variable} to use another`);
  }
  return root;
}

export function stateFolder(name: string): StateFolder {
  const home = join(ownFolder('TESTBED_DIR', 'thetis-testbed'), name);
  return { home, log: `${home}.log`, processRecord: `${home}.process`, initialized: `${home}.initialized` };
}
