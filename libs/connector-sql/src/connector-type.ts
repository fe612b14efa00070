import type { ConnectorType } from '@thetis/connector-api';
import { readSettings } from './catalog-settings';
import { jdbcSchemeOf, maskProperties } from './jdbc-properties';
import { SqlConnector } from './sql-connector';
import { sqlPushdown } from './sql-pushdown';
import type { SqlSource } from './sql-source';

export function sqlConnectorType(source: SqlSource): ConnectorType {
  return {
    name: source.name,
    capabilities: ['filter-pushdown', 'limit-pushdown', 'cancellation', 'row-estimates'],
    pushdown: sqlPushdown(source),
    serves: (properties) => source.schemes.includes(jdbcSchemeOf(properties) ?? ''),
    validate: (properties) => void readSettings(source, properties),
    mask: maskProperties,
    open: (catalog, properties) => new SqlConnector(source, catalog, readSettings(source, properties)),
  };
}
