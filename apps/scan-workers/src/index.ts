export { ScanWorkersModule } from './scan-workers.module';
