import type { TableName } from '@thetis/types';
import { z } from 'zod';
import type { Method } from './call';
import { defineJobKind } from './job-kind';

export const STATISTICS_SERVICE = 'statistics';

export interface TableStatistics {
  readonly rowCount: number;
  /** Milliseconds since the epoch. */
  readonly analyzedAt: number;
}

/** What ANALYZE has found, kept by `catalog-svc`. An unknown table throws. */
export interface StatisticsService {
  findStatistics: Method<TableName, TableStatistics | undefined>;
  saveStatistics: Method<{ readonly table: TableName; readonly statistics: TableStatistics }>;
  dropStatistics: Method<TableName>;
}

/** Handled by `stats-svc`: one task for each table. */
export const ANALYZE = defineJobKind({
  name: 'analyze',
  payload: z.object({ table: z.object({ catalog: z.string(), database: z.string(), name: z.string() }) }),
  concurrency: 3,
  retryOn: ['unavailable', 'table-changed'],
  history: 1000,
});
