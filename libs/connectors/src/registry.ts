import type { ConnectorType } from '@thetis/connector-api';
import { ThetisError, unsupported } from '@thetis/errors';
import type { Properties } from '@thetis/types';

const CONNECTOR_TYPES: readonly ConnectorType[] = [];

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
  throw unsupported(`Catalog type '${type}'`);
}
