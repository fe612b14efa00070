import type { ConnectorType } from '@thetis/connector-api';
import { LAKE_PUSHDOWN } from '@thetis/lake';
import { maskStorageProperties } from '@thetis/storage';
import { IcebergConnector } from './iceberg-connector';
import { icebergSettings } from './settings';

export const ICEBERG_CONNECTOR: ConnectorType = {
  name: 'iceberg',
  capabilities: ['filter-pushdown', 'limit-pushdown', 'cancellation', 'row-estimates'],
  pushdown: LAKE_PUSHDOWN,
  serves: ({ type }) => type?.toLowerCase() === 'iceberg',
  validate: (properties) => void icebergSettings(properties),
  mask: maskStorageProperties,
  open: (catalog, properties, host) => new IcebergConnector(catalog, icebergSettings(properties), properties, host),
};
