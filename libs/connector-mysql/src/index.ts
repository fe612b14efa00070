export { MYSQL_CONNECTOR } from './mysql-source';
