import { unsupported } from '@thetis/errors';
import type { CatalogAccess } from '@thetis/iceberg';
import { DATABASE_LISTS, shownDatabases } from '@thetis/lake';
import { invalidProperty } from '@thetis/storage';
import type { Properties } from '@thetis/types';
import { catalogAccessOf } from './properties';

const VARBINARY = 'enable.mapping.varbinary';
const TIMESTAMP_TZ = 'enable.mapping.timestamp_tz';
const OWN: readonly string[] = [...DATABASE_LISTS, VARBINARY, TIMESTAMP_TZ];

export interface IcebergSettings {
  readonly access: CatalogAccess;
  readonly shows: (database: string) => boolean;
  readonly mapsVarbinary: boolean;
}

/** Throws, by name, for a property that is missing, malformed, unknown or refused. */
export function icebergSettings(properties: Properties): IcebergSettings {
  const isOn = (name: string): boolean => {
    const value = properties[name] ?? 'false';
    if (!/^(true|false)$/i.test(value)) throw invalidProperty(name, 'must be true or false');
    return /^t/i.test(value);
  };
  if (isOn(TIMESTAMP_TZ)) throw unsupported(`The type timestamptz ('${TIMESTAMP_TZ}')`);
  const rest = Object.fromEntries(Object.entries(properties).filter(([name]) => !OWN.includes(name)));
  return { access: catalogAccessOf(rest), shows: shownDatabases(properties), mapsVarbinary: isOn(VARBINARY) };
}
