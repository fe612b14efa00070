import { execFile } from 'node:child_process';
import { chownSync, closeSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { launchTied, type Launched, Restartable } from '@thetis/launcher';
import { accountFor, type Home, processOptions } from '@thetis/testbed';
import { type Image, imageOf } from './images';
import { CHECKOUT, type Placed } from './placement';

const CHECK_PAUSE_MS = 500;

/** A process that stands in for a container. */
export class LocalContainer extends Restartable {
  readonly log: string;
  private readonly image: Image;
  private readonly home: Home;

  constructor(
    readonly placed: Placed,
    directory: string,
  ) {
    super(placed.name);
    this.log = join(directory, `${placed.name}.log`);
    this.image = imageOf(placed);
    const [volume] = placed.paths.values();
    if (volume === undefined) throw new Error(`${placed.name} needs a volume`);
    const { uid, gid } = this.image.server ? accountFor(this.image.server) : userInfo();
    this.home = { directory: volume, account: { uid, gid } };
  }

  /** Creates its volume, unless an earlier run has. */
  async create(): Promise<void> {
    const { directory, account } = this.home;
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    if (readdirSync(directory).length > 0) return;
    chownSync(directory, account.uid, account.gid);
    try {
      await this.image.initialize?.(this.placed, this.home);
    } catch (error) {
      rmSync(directory, { recursive: true });
      throw error;
    }
  }

  protected launch(): Launched {
    const options = processOptions(this.home);
    const log = openSync(this.log, 'a', 0o600);
    const launched = launchTied(this.image.command(this.placed, this.home), {
      ...options,
      env: { ...options.env, ...this.placed.environment },
      // Out of a terminal's reach, so that Ctrl-C stops the services in order.
      detached: true,
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    return { ...launched, output: () => readFileSync(this.log, 'utf8').split('\n').slice(-10).join('\n') };
  }

  async isReady(): Promise<boolean> {
    const { healthCheck, environment, service } = this.placed;
    const [program = '', ...args] = healthCheck;
    await sleep(CHECK_PAUSE_MS);
    try {
      const env = { PATH: process.env.PATH, ...environment };
      await promisify(execFile)(program, args, { cwd: CHECKOUT, env, timeout: service.healthcheck.timeout * 1000 });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') return false;
      throw new Error(`'${program}', which checks the health of ${this.name}, is not installed`, { cause: error });
    }
  }

  async shutDown(): Promise<void> {
    if (!this.isRunning()) return;
    const timer = setTimeout(() => void this.kill(), this.placed.service.stop_grace_period * 1000);
    this.process.kill(this.image.server?.stopSignal ?? 'SIGTERM');
    await this.exited();
    clearTimeout(timer);
  }
}
