import { BlockList, isIPv6 } from 'node:net';
import { Inject, Injectable } from '@nestjs/common';
import type { Account } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import { LOGGER, type Logger, SETTINGS, type Settings } from '@thetis/service-kit';
import { METADATA_DATABASE, type MetadataDatabase } from '../metadata/schema';

@Injectable()
export class Accounts {
  constructor(
    @Inject(METADATA_DATABASE) private readonly database: MetadataDatabase,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly log: Logger,
  ) {}

  async warnIfOpen(): Promise<void> {
    const { host } = this.settings;
    if (isLoopback(host) || (await this.find('root'))?.passwordHash !== '') return;
    this.log.warn({ host }, "Listening beyond loopback while root has no password; run SET PASSWORD = PASSWORD('...')");
  }

  find(user: string): Promise<Account | undefined> {
    return this.database
      .selectFrom('accounts')
      .select(['name as user', 'password_hash as passwordHash'])
      .where('name', '=', user)
      .executeTakeFirst();
  }

  async setPassword({ user, passwordHash }: Account): Promise<void> {
    const { numUpdatedRows } = await this.database
      .updateTable('accounts')
      .set({ password_hash: passwordHash })
      .where('name', '=', user)
      .executeTakeFirstOrThrow();
    if (numUpdatedRows === 0n) throw new ThetisError('invalid-argument', `Unknown user '${user}'`);
  }
}

function isLoopback(host: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return host === 'localhost' || loopback.check(host, isIPv6(host) ? 'ipv6' : 'ipv4');
}
