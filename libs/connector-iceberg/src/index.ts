export { ICEBERG_CONNECTOR } from './connector-type';
