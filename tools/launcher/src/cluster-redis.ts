import { askRedis, type RedisAccess, redisCommand } from '@thetis/testbed';
import { type Launched, launchTied } from './processes';
import { Restartable } from './restartable';

/** A Redis that is one cluster's alone, and so may be emptied or killed. */
export class ClusterRedis extends Restartable {
  constructor(readonly access: RedisAccess) {
    super('redis');
  }

  protected launch(): Launched {
    return launchTied(redisCommand(this.access), { stdio: ['ignore', 'pipe', 'pipe'] });
  }

  isReady(): Promise<boolean> {
    return askRedis(this.access, 'PING').then(
      () => true,
      () => false,
    );
  }

  async empty(): Promise<void> {
    await askRedis(this.access, 'FLUSHALL');
  }
}
