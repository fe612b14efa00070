export { firstDifference } from './compare';
export { dataFile, prepareTpch, SEPARATOR, type TpchQuery } from './data';
export { attachSources, federated } from './federated';
export { DATABASE, loadInternal } from './internal';
export { columnList, LINEITEM, ORDERS, type Table, TABLES, tablesPlacedIn } from './schema';
export { SOURCE_DATABASE } from './sources';
