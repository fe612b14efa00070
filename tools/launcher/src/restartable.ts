import { setTimeout } from 'node:timers/promises';
import { endedEarly, type Launched, START_TIMEOUT_MS } from './processes';

const POLL_MS = 50;

/** A server that can be ended and started again, on the same ports. */
export abstract class Restartable {
  private readonly runs: Launched[] = [];

  constructor(readonly name: string) {}

  protected abstract launch(): Launched;

  abstract isReady(): Promise<boolean>;

  /** Its latest process. */
  get process(): Launched['child'] {
    return this.latest().child;
  }

  isRunning(): boolean {
    return this.runs.at(-1)?.isRunning() ?? false;
  }

  /** Standard output and standard error of all its processes so far. */
  output(): string {
    return this.runs.map(({ output }) => output()).join('');
  }

  /** Starts it, and does not wait. */
  spawn(): void {
    if (this.isRunning()) throw new Error(`${this.name} is already running`);
    this.runs.push(this.launch());
  }

  /** Rejects, with its output, if it ends first. */
  async untilReady(): Promise<void> {
    const run = this.latest();
    const deadline = Date.now() + START_TIMEOUT_MS;
    while (!(await this.isReady())) {
      if (!run.isRunning()) throw endedEarly(this.name, run);
      if (Date.now() > deadline) throw new Error(`${this.name} did not become ready:\n${run.output()}`);
      await setTimeout(POLL_MS);
    }
  }

  async start(): Promise<void> {
    this.spawn();
    await this.untilReady();
  }

  /** Sends SIGTERM, and resolves to the exit code. */
  stop(): Promise<number | null> {
    return this.latest().end('SIGTERM');
  }

  async kill(): Promise<void> {
    await this.latest().end('SIGKILL');
  }

  /** Resolves to the exit code when it ends. */
  exited(): Promise<number | null> {
    return this.latest().closed;
  }

  /** Its connections stay open, and it answers nothing. */
  freeze(): void {
    this.process.kill('SIGSTOP');
  }

  thaw(): void {
    this.process.kill('SIGCONT');
  }

  private latest(): Launched {
    const run = this.runs.at(-1);
    if (!run) throw new Error(`${this.name} has not been started`);
    return run;
  }
}
