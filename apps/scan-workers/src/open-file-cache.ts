import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Provider } from '@nestjs/common';
import { FILE_CACHE_SERVICE, type FileCacheService } from '@thetis/contracts';
import type { SpoolDirectory } from '@thetis/engine';
import { FileCache } from '@thetis/file-cache';
import { type Lifecycle, serve, type Settings } from '@thetis/service-kit';

/** Workers that are given one folder each take a part of it, named after the data directory that they hold locked. */
export function cachePath({ dataDir, fileCacheDir }: Settings): string {
  if (fileCacheDir === undefined) return join(dataDir, 'file-cache');
  return join(fileCacheDir, `thetis-${createHash('sha256').update(dataDir).digest('hex').slice(0, 12)}`);
}

export function openFileCache(settings: Settings, spools: SpoolDirectory, lifecycle: Lifecycle): FileCache {
  const cache = new FileCache({
    folder: cachePath(settings),
    sizeBytes: settings.fileCacheSizeBytes,
    overflow: spools,
  });
  lifecycle.onClose(() => cache.close());
  return cache;
}

const HANDLER = Symbol('FileCacheService');

export const FILE_CACHE_HANDLER: readonly Provider[] = [
  {
    provide: HANDLER,
    inject: [FileCache],
    useFactory: (cache: FileCache): FileCacheService => ({
      getStatistics: () => cache.statistics(),
      clearCache: () => cache.clear(),
    }),
  },
  serve(FILE_CACHE_SERVICE, HANDLER),
];
