import type { CacheStatistics } from '@thetis/file-cache';
import type { Method, Nothing } from './call';

export const FILE_CACHE_SERVICE = 'file-cache';

/** Served by each process of `scan-workers`, for its own cache. */
export interface FileCacheService {
  getStatistics: Method<Nothing, CacheStatistics>;
  /** Files that queries are reading stay on the disk until those end. */
  clearCache: Method<Nothing>;
}
