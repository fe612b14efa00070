import { Inject, Injectable } from '@nestjs/common';
import type { Properties } from '@thetis/types';
import { METADATA_DATABASE, type MetadataDatabase } from '../metadata/schema';

/** The values given by SET GLOBAL. The gateway knows the variables, their types and their defaults. */
@Injectable()
export class GlobalVariables {
  constructor(@Inject(METADATA_DATABASE) private readonly database: MetadataDatabase) {}

  async all(): Promise<Properties> {
    const rows = await this.database.selectFrom('global_variables').selectAll().execute();
    return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  }

  async set(name: string, value: string | null): Promise<void> {
    if (value === null) {
      await this.database.deleteFrom('global_variables').where('name', '=', name).execute();
      return;
    }
    await this.database
      .insertInto('global_variables')
      .values({ name, value })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
      .execute();
  }
}
