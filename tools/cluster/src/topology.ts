import { setTimeout } from 'node:timers/promises';
import type { LocalContainer } from './local-container';

const RESTART_PAUSE_MS = 1000;

type Step = (container: LocalContainer) => Promise<void>;

/** The step runs once for each container, however many others wait for it. */
function shared(step: Step): Step {
  const begun = new Map<LocalContainer, Promise<void>>();
  return (container) => {
    const done = begun.get(container) ?? step(container);
    begun.set(container, done);
    return done;
  };
}

function dependency(of: LocalContainer, on: LocalContainer): { mustBeHealthy: boolean } | undefined {
  return of.placed.service.depends_on.find(({ name }) => name === on.placed.service.name);
}

/** Starts, restarts and stops containers as Compose does. */
export class Topology {
  private isStopping = false;

  constructor(private readonly containers: readonly LocalContainer[]) {}

  /** Resolves when all are healthy. */
  async up(): Promise<void> {
    const started = shared(async (container) => {
      await container.create();
      for (const other of this.containers) {
        const need = dependency(container, other);
        if (need) await (need.mustBeHealthy ? healthy(other) : started(other));
      }
      if (this.isStopping) throw new Error('Stopped while starting');
      container.spawn();
    });
    const healthy: Step = shared(async (container) => {
      await started(container);
      await container.untilReady();
      const ports = [...container.placed.ports].map(([inner, outer]) => `${inner} → ${outer}`).join(', ');
      console.log(`${container.name} is healthy: process ${String(container.process.pid)}, ports ${ports}`);
    });
    await Promise.all(this.containers.map(healthy));
    for (const container of this.containers) void this.watch(container);
  }

  async down(): Promise<void> {
    this.isStopping = true;
    const stopped: Step = shared(async (container) => {
      await Promise.all(this.containers.filter((other) => dependency(other, container)).map(stopped));
      await container.shutDown();
    });
    await Promise.all(this.containers.map(stopped));
  }

  private async watch(container: LocalContainer): Promise<void> {
    const isStopping = (): boolean => this.isStopping;
    for (;;) {
      await container.exited();
      if (isStopping()) return;
      console.log(`${container.name} has ended; see ${container.log}`);
      await setTimeout(RESTART_PAUSE_MS);
      if (isStopping() || !container.placed.service.restart) return;
      container.spawn();
      console.log(`${container.name} is starting again: process ${String(container.process.pid)}`);
    }
  }
}
