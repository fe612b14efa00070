import type { ConnectorHost, ConnectorType } from '@thetis/connector-api';
import { connectorTypeFor } from '@thetis/connectors';
import { ThetisError } from '@thetis/errors';
import { INTERNAL, type Properties } from '@thetis/types';
import { catalogOptionsOf } from './catalog-options';

const NAME_PATTERN = /^\p{L}[\p{L}0-9_-]{0,63}$/u;

export function checkCatalogName(name: string): void {
  if (name.toLowerCase() === INTERNAL) {
    throw new ThetisError('invalid-argument', `The name '${name}' is reserved for the built-in catalog`);
  }
  if (!NAME_PATTERN.test(name)) {
    const rule = "a name is a letter followed by at most 63 letters, digits, '_' or '-'";
    throw new ThetisError('invalid-argument', `Incorrect catalog name '${name}': ${rule}`);
  }
}

/** Validates the properties and, unless they say not to, connects with them. Resolves to their kind of source. */
export async function checkProperties(
  name: string,
  properties: Properties,
  host: ConnectorHost,
  signal: AbortSignal,
): Promise<ConnectorType> {
  const { testConnection, connectorProperties } = catalogOptionsOf(properties);
  const type = connectorTypeFor(connectorProperties);
  type.validate(connectorProperties);
  refuseMaskedSecrets(type, connectorProperties);
  if (testConnection) {
    const connector = type.open(name, connectorProperties, host);
    await connector.check(signal).finally(() => connector.close());
  }
  signal.throwIfAborted();
  return type;
}

/** The output of SHOW CREATE CATALOG, run again as it is, would otherwise store the mask as the password. */
function refuseMaskedSecrets(type: ConnectorType, properties: Properties): void {
  const { password: mask } = type.mask({ ...properties, password: 'secret' });
  if (mask === undefined) return;
  for (const [name, value] of Object.entries(properties)) {
    if (!value.includes(mask)) continue;
    const standsForSecret = type.mask({ ...properties, [name]: value.replaceAll(mask, 'secret') })[name] === value;
    if (standsForSecret) {
      throw new ThetisError('invalid-argument', `Property '${name}' holds the mask ${mask}; give the real secret`);
    }
  }
}
