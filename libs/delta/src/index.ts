export { DeltaTables, isDeltaTable } from './delta-tables';
