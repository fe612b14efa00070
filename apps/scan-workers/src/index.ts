export { ComputationWorkerModule, ScanWorkersModule } from './scan-workers.module';
