import { askRedis, type RedisAccess, redisCommand } from '@thetis/testbed';
import { launch, type Launched } from './processes';
import { Restartable } from './restartable';

/** A Redis that is one cluster's alone, and so may be emptied or killed. */
export class ClusterRedis extends Restartable {
  constructor(readonly access: RedisAccess) {
    super('redis');
  }

  protected launch(): Launched {
    const { program, args } = redisCommand(this.access);
    // Through setpriv, it ends with its launcher, even one that was killed outright.
    return launch('setpriv', ['--pdeathsig', 'KILL', program, ...args], { stdio: ['ignore', 'pipe', 'pipe'] });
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
