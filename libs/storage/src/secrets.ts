import type { Properties } from '@thetis/types';

export const SECRET_MASK = '*XXX';

/** Also true of the secrets of storage that is refused, since the statement's text is shown all the same. */
export function isSecretProperty(name: string): boolean {
  return (
    /secret|password|token|access[._]?key|account[._]key|keytab_content|external_id|credential$/i.test(name) &&
    !/enabled$/i.test(name)
  );
}

export function maskStorageProperties(properties: Properties): Properties {
  return Object.fromEntries(
    Object.entries(properties).map(([name, value]) => [name, isSecretProperty(name) ? SECRET_MASK : value]),
  );
}

/** For a server's own words, which may quote what it was sent. */
export function withoutSecrets(text: string, properties: Properties): string {
  return Object.entries(properties)
    .filter(([name, value]) => isSecretProperty(name) && value.trim().length >= 4)
    .reduce((rest, [, value]) => rest.replaceAll(value.trim(), SECRET_MASK), text);
}
