import { ThetisError } from '@thetis/errors';
import type { Properties } from '@thetis/types';
import type { Selectable } from 'kysely';
import type { CatalogColumns, MetadataDatabase } from '../metadata/schema';
import { PropertyCipher } from './property-cipher';

export interface CatalogDefinition {
  readonly name: string;
  readonly connector: string;
  /** As the user wrote it in the `type` property. */
  readonly type: string;
  readonly comment: string;
  readonly properties: Properties;
}

export interface CatalogRecord extends Omit<CatalogDefinition, 'properties'> {
  readonly id: number;
  readonly version: number;
  /** Undefined when the server runs with another key than the one that encrypted them. */
  readonly properties: Properties | undefined;
  readonly createdAt: number;
  readonly updatedAt: number;
}

/** Only the catalog is refused, not the start: a lost key must not lock anyone out of their tables. */
export function propertiesOf({ name, properties }: CatalogRecord): Properties {
  if (properties !== undefined) return properties;
  throw new ThetisError(
    'unavailable',
    `Catalog '${name}' was encrypted with another secret key. ` +
      'Restart with that key (THETIS_SECRET_KEY, or catalog/secret.key in the data directory), ' +
      'or drop the catalog and create it again',
  );
}

/** The stored definitions of the external catalogs. */
export class CatalogRecords {
  private knownCipher: PropertyCipher | undefined;

  constructor(
    private readonly database: MetadataDatabase,
    private readonly secret: string,
  ) {}

  async list(): Promise<CatalogRecord[]> {
    const rows = await this.database.selectFrom('catalogs').selectAll().orderBy('id').execute();
    const cipher = await this.cipher();
    return rows.map((row) => recordOf(row, cipher));
  }

  async find(name: string): Promise<CatalogRecord | undefined> {
    const cipher = await this.cipher();
    const row = await this.database.selectFrom('catalogs').selectAll().where('name', '=', name).executeTakeFirst();
    return row && recordOf(row, cipher);
  }

  /** Resolves to false if the name is taken. An id is never used twice, since workers key their pools by it. */
  async insert({ properties, ...definition }: CatalogDefinition): Promise<boolean> {
    const cipher = await this.cipher();
    return this.database.transaction().execute(async (transaction) => {
      const { id } = await transaction
        .updateTable('installation')
        .set((row) => ({ last_catalog_id: row('last_catalog_id', '+', 1) }))
        .returning('last_catalog_id as id')
        .executeTakeFirstOrThrow();
      const now = Date.now();
      const sealed = cipher.seal(id, properties);
      const { numInsertedOrUpdatedRows } = await transaction
        .insertInto('catalogs')
        .values({ ...definition, id, version: 1, sealed_properties: sealed, created_at: now, updated_at: now })
        .onConflict((conflict) => conflict.column('name').doNothing())
        .executeTakeFirstOrThrow();
      return numInsertedOrUpdatedRows === 1n;
    });
  }

  /** Resolves to false if the record has changed since it was read, or another catalog has taken the new name. */
  async update(
    { id, version }: CatalogRecord,
    { properties, ...change }: Partial<CatalogDefinition>,
  ): Promise<boolean> {
    const sealed = properties && (await this.cipher()).seal(id, properties);
    let update = this.database
      .updateTable('catalogs')
      .set({ ...change, sealed_properties: sealed, version: version + 1, updated_at: Date.now() })
      .where('id', '=', id)
      .where('version', '=', version);
    if (change.name !== undefined) {
      const namesake = this.database.selectFrom('catalogs').select('id').where('name', '=', change.name);
      update = update.where((is) => is.not(is.exists(namesake)));
    }
    return (await update.executeTakeFirstOrThrow()).numUpdatedRows === 1n;
  }

  async delete(id: number): Promise<void> {
    await this.database.deleteFrom('catalogs').where('id', '=', id).execute();
  }

  /** The database may be out of reach at the start. */
  private async cipher(): Promise<PropertyCipher> {
    return (this.knownCipher ??= new PropertyCipher(this.secret, await saltOf(this.database)));
  }
}

export async function saltOf(database: MetadataDatabase): Promise<string> {
  return (await database.selectFrom('installation').select('key_salt').executeTakeFirstOrThrow()).key_salt;
}

function recordOf(columns: Selectable<CatalogColumns>, cipher: PropertyCipher): CatalogRecord {
  const { sealed_properties: sealed, created_at: createdAt, updated_at: updatedAt, ...row } = columns;
  return { ...row, properties: cipher.open(row.id, sealed), createdAt, updatedAt };
}
