export { POSTGRESQL_CONNECTOR } from './postgresql-source';
