import type { ConnectorType } from '@thetis/connector-api';
import { LAKE_PUSHDOWN } from '@thetis/lake';
import { maskStorageProperties } from '@thetis/storage';
import { HiveConnector } from './hive-connector';
import { hiveSettings } from './hive-properties';

export const HIVE_CONNECTOR: ConnectorType = {
  name: 'hive',
  capabilities: ['filter-pushdown', 'limit-pushdown', 'cancellation', 'row-estimates'],
  pushdown: LAKE_PUSHDOWN,
  serves: ({ type }) => type?.toLowerCase() === 'hms',
  validate: (properties) => void hiveSettings(properties),
  mask: maskStorageProperties,
  open: (catalog, properties, host) => new HiveConnector(catalog, properties, host),
};
