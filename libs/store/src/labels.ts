import { randomUUID } from 'node:crypto';
import type { WriteReceipt } from '@thetis/contracts';
import type { Engine, Session } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import { DUCKDB } from '@thetis/sql-writer';
import type { Ids } from './ids';

const HOUR_MS = 3_600_000;
/** Doris's `label_keep_max_second`. */
const KEPT_MS = 72 * HOUR_MS;
const PRUNED_EVERY_MS = HOUR_MS;

/** Doris's rule. The reply to a write quotes its label, and has no way to escape one. */
const LABEL = /^[-_:0-9\p{L}]{1,128}$/u;

/** The identity of one write. */
export interface Claim {
  readonly databaseId: number;
  readonly label: string;
  readonly transactionId: number;
}

/** A label belongs to one write of its database: in memory while that runs, and on disk from its commit on. */
export class Labels {
  private readonly running = new Set<string>();
  private prunedAt = 0;

  constructor(
    private readonly engine: Engine,
    private readonly ids: Ids,
  ) {}

  /** Holds the label while `write` runs. With no label, one is made up. */
  async claim<Result>(
    databaseId: number,
    given: string | undefined,
    signal: AbortSignal,
    write: (claim: Claim) => Promise<Result>,
  ): Promise<Result> {
    const label = given ?? `insert_${randomUUID()}`;
    if (!LABEL.test(label)) {
      throw new ThetisError('invalid-argument', "A label must be 1 to 128 letters, digits, '-', '_' or ':'");
    }
    const key = `${databaseId}/${label}`;
    if (this.running.has(key)) {
      throw new ThetisError('label-exists', `Label [${label}] has already been used, by a write that is still running`);
    }
    this.running.add(key);
    try {
      if (given !== undefined) await this.refuseIfCommitted(databaseId, label, signal);
      return await write({ databaseId, label, transactionId: await this.ids.next() });
    } finally {
      this.running.delete(key);
    }
  }

  /** To be called in the transaction that holds the writes' rows. */
  async record(session: Session, claims: readonly Claim[]): Promise<void> {
    const now = Date.now();
    if (now - this.prunedAt > PRUNED_EVERY_MS) {
      this.prunedAt = now;
      await session.run(`DELETE FROM store_labels WHERE written_at < ${now - KEPT_MS}`);
    }
    const rows = claims.map(
      (claim) => `(${claim.databaseId}, ${DUCKDB.string(claim.label)}, ${claim.transactionId}, ${now})`,
    );
    await session.run(`INSERT INTO store_labels VALUES ${rows.join(', ')}`);
  }

  private async refuseIfCommitted(databaseId: number, label: string, signal: AbortSignal): Promise<void> {
    const sql = `SELECT transaction_id FROM store_labels
      WHERE database_id = ${databaseId} AND label = ${DUCKDB.string(label)} AND written_at >= ${Date.now() - KEPT_MS}`;
    const [[earlier] = []] = await this.engine.transaction((session) => session.rows(sql), signal);
    if (earlier !== undefined)
      throw new ThetisError('label-exists', `Label [${label}] has already been used, by transaction [${earlier}]`);
  }
}

export function receiptOf({ transactionId, label }: Claim, rows: number): WriteReceipt {
  return { transactionId, label, rows };
}
