import type { ConnectorType } from '@thetis/connector-api';
import { HIVE_CONNECTOR } from '@thetis/connector-hive';
import { ICEBERG_CONNECTOR } from '@thetis/connector-iceberg';
import { MYSQL_CONNECTOR } from '@thetis/connector-mysql';
import { POSTGRESQL_CONNECTOR } from '@thetis/connector-postgresql';
import { jdbcSchemeOf } from '@thetis/connector-sql';
import { ThetisError, unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';

const CONNECTOR_TYPES: readonly ConnectorType[] = [
  POSTGRESQL_CONNECTOR,
  MYSQL_CONNECTOR,
  HIVE_CONNECTOR,
  ICEBERG_CONNECTOR,
];

export function connectorTypeNamed(name: string): ConnectorType {
  const found = CONNECTOR_TYPES.find((type) => type.name === name);
  if (!found) throw unsupported(`Connector '${name}'`);
  return found;
}

export function connectorTypeFor(properties: Properties): ConnectorType {
  const found = CONNECTOR_TYPES.find((type) => type.serves(properties));
  if (found) return found;
  const { type } = properties;
  if (type === undefined) throw new ThetisError('invalid-argument', "Catalog property 'type' is missing");
  if (type.toLowerCase() !== 'jdbc') throw unsupported(`Catalog type '${type}'`);
  const scheme = jdbcSchemeOf(properties);
  if (scheme !== undefined) throw unsupported(`A JDBC catalog for '${scheme}'`);
  throw new ThetisError(
    'invalid-argument',
    "Catalog property 'jdbc_url' is missing, or does not start with jdbc:KIND:",
  );
}
