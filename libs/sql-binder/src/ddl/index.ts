export { bindCreateTable } from './create-table';
export { formatCreateTable } from './format-create-table';
