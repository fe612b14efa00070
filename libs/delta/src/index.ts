export { DeltaTables } from './delta-tables';
