export { bindIcebergTable } from './create-table';
export { bindIcebergInsert } from './insert';
