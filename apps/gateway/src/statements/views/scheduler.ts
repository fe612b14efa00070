import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import {
  CATALOG_SERVICE,
  type CatalogService,
  STORE_SERVICE,
  type StoreService,
  WORKER_SERVICE,
  type WorkerService,
} from '@thetis/contracts';
import { LIFECYCLE, type Lifecycle, LOGGER, type Logger, SETTINGS, type Settings } from '@thetis/service-kit';
import { Variables } from '../../variables/variables';
import { startTimer, writeTimeLimit } from '../time-limit';
import { type AsyncTable, findAsyncTable, lookUpAgain, type StoreAccess } from './async-table';
import { refreshView } from './refresh';
import { dueAt, turnAfter } from './schedule';
import { absent } from './view';

/** A longer wait is made of several, since a timer cannot run for a month and the clock may be set meanwhile. */
const LONGEST_WAIT_MS = 3_600_000;

type TimerKey = number | 'survey' | 'recovery';
type Work = (task: StoreAccess) => Promise<void>;

/** Where a statement announces the view whose schedule it has set. */
export const scheduleChanges = new EventEmitter<{ change: [AsyncTable] }>();

/** Refreshes views on their schedules, with a timer for each. All that it knows, it reads from the store. */
@Injectable()
export class RefreshScheduler implements OnApplicationBootstrap {
  /** By table id, but for the scheduler's own two. */
  private readonly timers = new Map<TimerKey, NodeJS.Timeout>();
  private readonly running = new Set<number>();

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly log: Logger,
    @Inject(LIFECYCLE) private readonly lifecycle: Lifecycle,
    @Inject(CATALOG_SERVICE) private readonly catalogs: CatalogService,
    @Inject(STORE_SERVICE) private readonly store: StoreService,
    @Inject(WORKER_SERVICE) private readonly worker: WorkerService,
  ) {}

  onApplicationBootstrap(): void {
    scheduleChanges.on('change', (table) => this.arm(table));
    this.start((task) => this.survey(task));
  }

  /** Runs work that a shutdown waits for. If it fails, some view may be left without a timer. */
  private start(work: Work): void {
    if (this.lifecycle.state === 'stopping') return;
    const controller = new AbortController();
    const task = { store: this.store, call: { queryId: randomUUID(), signal: controller.signal } };
    this.lifecycle
      .run(controller, () => work(task))
      .catch((error: unknown) => {
        this.log.warn({ err: error }, 'Cannot read the schedules of materialized views, and will try again');
        this.later('survey', (next) => this.survey(next));
      });
  }

  private later(key: TimerKey, work: Work, wait = this.settings.maintenanceIntervalSeconds * 1000): void {
    clearTimeout(this.timers.get(key));
    const timer = setTimeout(
      () => {
        this.timers.delete(key);
        this.start(work);
      },
      Math.min(wait, LONGEST_WAIT_MS),
    );
    this.timers.set(key, timer.unref());
  }

  private async survey(task: StoreAccess): Promise<void> {
    const { store, call } = task;
    const dropped = await droppedDatabases(task);
    for (const { name: database } of await store.listDatabases({}, call)) {
      for (const { name, kind } of (await store.listTables({ database }, call).catch(absent)) ?? []) {
        const table = kind === 'table' && (await findAsyncTable({ database, name }, task));
        if (table) this.arm(table);
      }
    }
    this.awaitRecovery(dropped);
  }

  /** RECOVER DATABASE may bring back views that have schedules. */
  private awaitRecovery(dropped: readonly number[]): void {
    if (dropped.length === 0) return;
    this.later('recovery', async (task) => {
      const still = await droppedDatabases(task);
      if (dropped.every((id) => still.includes(id))) this.awaitRecovery(still);
      else await this.survey(task);
    });
  }

  private arm(table: AsyncTable, notBefore = 0): void {
    const { id } = table;
    const due = dueAt(table.definition.asyncView);
    // A timer that is no longer wanted finds that out when it fires.
    if (due === undefined || this.running.has(id)) return;
    this.later(id, (task) => this.takeTurn(table, task), Math.max(0, Math.max(due, notBefore) - Date.now()));
  }

  private async takeTurn(known: AsyncTable, task: StoreAccess): Promise<void> {
    const refreshed = await this.refreshIfDue(known, task);
    const table = await lookUpAgain(known, task);
    // It may be under another name now.
    if (!table) return this.survey(task);
    const { schedule } = table.definition.asyncView;
    // The turns that passed during a long refresh are skipped.
    this.arm(table, refreshed && schedule ? turnAfter(schedule, Date.now()) : 0);
  }

  private async refreshIfDue(known: AsyncTable, task: StoreAccess): Promise<boolean> {
    const { catalogs, worker } = this;
    const { store, call } = task;
    let timer: NodeJS.Timeout | undefined;
    this.running.add(known.id);
    try {
      const table = await lookUpAgain(known, task);
      if (!table || (dueAt(table.definition.asyncView) ?? Infinity) > Date.now()) return false;
      const variables = Variables.from(await catalogs.getGlobalVariables({}, call));
      const limited = new AbortController();
      timer = startTimer(writeTimeLimit(variables), limited);
      const signal = AbortSignal.any([call.signal, limited.signal]);
      await refreshView(table, { variables, catalogs, store, worker, call: { ...call, signal } }).catch(
        (error: unknown) => this.log.warn({ err: error }, 'A scheduled refresh failed'),
      );
      return true;
    } finally {
      clearTimeout(timer);
      this.running.delete(known.id);
    }
  }
}

async function droppedDatabases({ store, call }: StoreAccess): Promise<number[]> {
  return (await store.listRecycled({}, call)).flatMap(({ kind, id }) => (kind === 'database' ? id : []));
}
