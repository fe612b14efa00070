import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openStorage } from '@thetis/storage';
import { onTestFinished } from 'vitest';
import { FileCache } from '../src';

export const never = new AbortController().signal;

/** Local files as the storage, with its reads recorded. `before` runs ahead of each, to delay it or to fail it. */
export function testBed({ sizeBytes = 64 << 20, quotaBytes = Infinity } = {}) {
  const root = mkdtempSync(join(tmpdir(), 'thetis-cache-'));
  const [remote, folder, spool] = ['remote', 'cache', 'spool'].map((name) => join(root, name));
  for (const path of [remote, spool]) mkdirSync(path);
  const local = openStorage({ kind: 'local', properties: {} }, { fileRoots: remote });
  const caches = [];
  const overflow = {
    path: spool,
    used: 0,
    reserve(bytes) {
      if (this.used + bytes > quotaBytes) throw new Error('over the quota');
      this.used += bytes;
    },
    free(bytes) {
      this.used -= bytes;
    },
  };
  onTestFinished(async () => {
    for (const cache of caches) await cache.close();
    rmSync(root, { recursive: true, force: true });
  });
  const requests = [];
  const storageWith = ({ credentials = 'ours', endpoint = 'here', before = async (_signal) => {} } = {}) => ({
    identify: () => ({ endpoint, credentials }),
    stat: (location, signal) => local.stat(location, signal),
    async *read(file, signal, range) {
      requests.push(range);
      await before(signal);
      yield* local.read(file, signal, range);
    },
  });
  const start = (size = sizeBytes) => {
    caches.push(new FileCache({ folder, sizeBytes: size, overflow }));
    return caches.at(-1);
  };
  const objectAt = async (name) => {
    const { location, size, version } = await local.stat(join(remote, name), never);
    return { location, size, version: { stored: version } };
  };
  return {
    root,
    remote,
    folder,
    spool,
    overflow,
    requests,
    storage: storageWith(),
    storageWith,
    start,
    cache: start(),
    objectAt,
    put(name, bytes) {
      writeFileSync(join(remote, name), bytes);
      return objectAt(name);
    },
    diskBytes: () =>
      readdirSync(folder)
        .filter((name) => name !== 'thetis.format')
        .reduce((sum, name) => sum + 512 * (statSync(join(folder, name), { throwIfNoEntry: false })?.blocks ?? 0), 0),
  };
}
