import { Inject, Injectable } from '@nestjs/common';
import {
  ANALYZE,
  type CallContext,
  CATALOG_SERVICE,
  type CatalogService,
  type Coordinator,
  STATISTICS_SERVICE,
  type StatisticsService,
} from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { collectRows } from '@thetis/formats';
import type { Jobs } from '@thetis/jobs';
import { isView } from '@thetis/schema';
import { CLUSTER, type Cluster, coordinatorOf, JOBS } from '@thetis/service-kit';
import type { TableName } from '@thetis/types';
import { countRows } from './count-rows';

/** Handles the tasks of ANALYZE. */
@Injectable()
export class Analyzer {
  private readonly workers: Coordinator;

  constructor(
    @Inject(JOBS) jobs: Jobs,
    @Inject(CLUSTER) cluster: Cluster,
    @Inject(CATALOG_SERVICE) private readonly catalogs: CatalogService,
    @Inject(STATISTICS_SERVICE) private readonly statistics: StatisticsService,
  ) {
    this.workers = coordinatorOf(cluster);
    jobs.handle(ANALYZE, ({ table }, task) => this.analyze(table, task));
  }

  /** Idempotent: a repeat counts again, and replaces the count. */
  private async analyze(name: TableName, context: CallContext): Promise<void> {
    const analyzedAt = Date.now();
    const table = await this.catalogs.getTable(name, context);
    if (isView(table)) throw new ThetisError('invalid-query', `'${name.name}' is now a view, and has no rows to count`);
    const [row] = await collectRows(this.workers.execute({ query: countRows(table), timeZone: '+00:00' }, context));
    const statistics = { rowCount: Number(row?.[0]), analyzedAt };
    await this.statistics.saveStatistics({ table: name, statistics }, context);
  }
}
