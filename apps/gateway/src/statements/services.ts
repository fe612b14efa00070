import { Inject, Injectable } from '@nestjs/common';
import {
  CATALOG_SERVICE,
  type CatalogService,
  EXPORT_SERVICE,
  type ExportService,
  ICEBERG_WRITE_SERVICE,
  type IcebergWriteService,
  LOAD_SERVICE,
  type LoadService,
  NODE_SERVICE,
  type NodeService,
  ROUTINE_SERVICE,
  type RoutineService,
  SMALL_FILE_SERVICE,
  type SmallFileService,
  STATISTICS_SERVICE,
  type StatisticsService,
  STORE_SERVICE,
  type StoreService,
  WORKER_SERVICE,
  type WorkerService,
} from '@thetis/contracts';
import type { Jobs } from '@thetis/jobs';
import {
  CLUSTER,
  type Cluster,
  JOBS,
  LIFECYCLE,
  type Lifecycle,
  LOGGER,
  type Logger,
  SETTINGS,
  type Settings,
} from '@thetis/service-kit';
import { SessionRegistry } from '../sessions/session-registry';

/** What every statement can reach, whatever its session. Each field is one of `StatementContext`. */
@Injectable()
export class Services {
  @Inject(SETTINGS) readonly settings!: Settings;
  @Inject(LOGGER) readonly log!: Logger;
  @Inject(LIFECYCLE) readonly lifecycle!: Lifecycle;
  @Inject(CLUSTER) readonly cluster!: Cluster;
  @Inject(SessionRegistry) readonly sessions!: SessionRegistry;
  @Inject(CATALOG_SERVICE) readonly catalogs!: CatalogService;
  @Inject(NODE_SERVICE) readonly nodes!: NodeService;
  @Inject(JOBS) readonly jobs!: Jobs;
  @Inject(ROUTINE_SERVICE) readonly routines!: RoutineService;
  @Inject(SMALL_FILE_SERVICE) readonly smallFiles!: SmallFileService;
  @Inject(STATISTICS_SERVICE) readonly statistics!: StatisticsService;
  @Inject(STORE_SERVICE) readonly store!: StoreService;
  @Inject(WORKER_SERVICE) readonly worker!: WorkerService;
  @Inject(ICEBERG_WRITE_SERVICE) readonly icebergWrites!: IcebergWriteService;
  @Inject(EXPORT_SERVICE) readonly exports!: ExportService;
  @Inject(LOAD_SERVICE) readonly loads!: LoadService;
}
