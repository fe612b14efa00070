import { existsSync } from 'node:fs';
import type { Settings } from '@thetis/service-kit';
import { saltOf } from '../catalogs/catalog-records';
import { generatedSecret, PropertyCipher, secretPath } from '../catalogs/property-cipher';
import type { MetadataDatabase } from '../metadata/schema';

/**
 * Each catalog's properties by its id, sealed with the key that `catalog-svc` is to have: --secret-key if that is given,
 * and otherwise the data directory's. Throws if one opens with neither.
 */
export async function resealCatalogs(
  database: MetadataDatabase,
  { dataDir, secretKey }: Pick<Settings, 'dataDir' | 'secretKey'>,
): Promise<Map<unknown, string>> {
  const salt = await saltOf(database);
  const generated = existsSync(secretPath(dataDir)) ? await generatedSecret(dataDir) : undefined;
  const ciphers = [secretKey, generated].flatMap((secret) => (secret ? [new PropertyCipher(secret, salt)] : []));
  const sealed = new Map<unknown, string>();
  for (const { id, name, sealed_properties } of await database.selectFrom('catalogs').selectAll().execute()) {
    const properties = ciphers.map((cipher) => cipher.open(id, sealed_properties)).find(Boolean);
    if (properties === undefined || ciphers[0] === undefined) {
      throw new Error(
        `catalog '${name}' was encrypted with another secret key; give that key as THETIS_SECRET_KEY, or drop the catalog`,
      );
    }
    sealed.set(id, ciphers[0].seal(id, properties));
  }
  return sealed;
}
