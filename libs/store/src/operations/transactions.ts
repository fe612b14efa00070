import type {
  CallContext,
  RowRemoval,
  RowWrite,
  RunnerId,
  StageRequest,
  StoreService,
  WriteReceipt,
} from '@thetis/contracts';
import { fieldName, MEMORY_DATABASE } from '@thetis/engine';
import { hasCode, ThetisError, unsupported } from '@thetis/errors';
import { scansIn } from '@thetis/query-tree';
import { columnName, DELETE_SIGN } from '@thetis/schema';
import { TINYINT } from '@thetis/types';
import type { Core } from '../core';
import { internalSource } from '../internal-source';
import { receiptOf } from '../labels';
import { tableLocks } from '../locks';
import type { Change } from '../objects/change';
import { applyRows, type WriteMode } from '../rows/apply-rows';
import { convertRows, type GivenRows } from '../rows/convert-rows';
import { applyWrite, plannedRows } from '../rows/planned-rows';

const MOST_WRITES = 100_000;
const REHEARSED = new Error('The rehearsal is over');

/** Rows that wait in the engine's memory, or a DELETE's condition, which waits to be applied to the rows of its time. */
type Staged =
  { readonly write: WriteMode; readonly rows: GivenRows } | { readonly write: RowRemoval; readonly rows?: undefined };

export interface OpenTransactions {
  /** Those that have staged a write. */
  openTransactions(): { readonly transaction: string; readonly owner: RunnerId }[];
}

/** The store has other writes than the gateway counts. */
function lost(): ThetisError {
  const cause = 'the store has restarted since BEGIN, or the reply to one of its statements did not arrive';
  return new ThetisError('unavailable', `The transaction was lost, and none of it is stored: ${cause}`);
}

/** Between BEGIN and COMMIT a transaction holds no lock and changes no file, so a crash or a rollback has nothing to undo. */
export function transactions(core: Core): Pick<StoreService, 'stage' | 'commit' | 'rollback'> & OpenTransactions {
  const { engine } = core.parts;
  const open = new Map<string, { readonly owner: RunnerId; readonly writes: Staged[] }>();
  const writesOf = (transaction: string): Staged[] => open.get(transaction)?.writes ?? [];

  async function stageRows(
    { plan, ...write }: RowWrite,
    context: CallContext,
  ): Promise<{ staged: Staged; count: number }> {
    const { definition } = core.objects.table(write.table);
    const name = `${MEMORY_DATABASE}.staged_${await core.ids.next()}`;
    const columns = [{ ...DELETE_SIGN, type: TINYINT }, ...definition.columns].filter(({ id }) =>
      write.columns.includes(id),
    );
    const items = columns.map((column, index) => `${columnName(column)} AS ${fieldName(index)}`);
    const [[count] = []] = await core.withSpool(async (spool) => {
      const { given, rules } = plannedRows({ ...write, plan }, await core.parts.openScans(plan, spool, context));
      const sql = `CREATE TABLE ${name} AS SELECT ${items.join(', ')} FROM ${convertRows(given, definition, rules)}`;
      return engine.transaction((session) => session.rows(sql), context.signal);
    });
    const rows = { from: name, types: columns.map(({ type }) => type), columns: columns.map(({ id }) => id) };
    return { staged: { write, rows }, count: Number(count) };
  }

  async function stage(
    { transaction, owner, writes: earlier, write }: StageRequest,
    context: CallContext,
  ): Promise<number> {
    if (earlier >= MOST_WRITES)
      throw new ThetisError('limit-exceeded', `A transaction may hold at most ${MOST_WRITES} statements`);
    if (write.kind === 'removal' && scansIn(write.plan.query).length > 1) {
      throw unsupported('In a transaction, a DELETE that reads other rows, from a table with no unique key,');
    }
    const { staged, count } = write.kind === 'rows' ? await stageRows(write, context) : { staged: { write }, count: 0 };
    try {
      await rehearse(staged, context.signal);
      const writes = writesOf(transaction);
      if (writes.length !== earlier) throw lost();
      writes.push(staged);
      open.set(transaction, { owner, writes });
    } catch (error) {
      await dropStaged([staged]);
      throw error;
    }
    return count;
  }

  async function commit(
    request: { transaction: string; writes: number; label: string },
    { signal }: CallContext,
  ): Promise<WriteReceipt> {
    try {
      const writes = writesOf(request.transaction);
      const tables = [...new Set(writes.map(({ write }) => core.objects.table(write.table)))];
      if (!tables[0] || writes.length !== request.writes) throw lost();
      return await core.labels.claim(tables[0].databaseId, request.label, signal, (claim) =>
        core.queue.run(tableLocks(tables), signal, () =>
          core.change(signal, async (change) => {
            let rows = 0;
            for (const staged of writes) rows += await apply(change, staged);
            await core.labels.record(change.session, [claim]);
            return receiptOf(claim, rows);
          }),
        ),
      );
    } catch (error) {
      if (!hasCode(error, 'table-changed')) throw error;
      throw new ThetisError('invalid-query', 'A table was altered during the transaction, so none of it is stored');
    } finally {
      await rollback(request);
    }
  }

  /** Applies rows that may lack a partition or a key, and rolls that back, so that their own statement fails. */
  async function rehearse(staged: Staged, signal: AbortSignal): Promise<void> {
    const table = core.objects.table(staged.write.table);
    if (!staged.rows || (!table.definition.partitioning && staged.write.partial?.newKeys !== 'error')) return;
    const attempt = async (change: Change): Promise<never> => {
      await apply(change, staged);
      throw REHEARSED;
    };
    await core.queue
      .run(tableLocks([table]), signal, () => core.change(signal, attempt))
      .catch((error: unknown) => {
        if (error !== REHEARSED) throw error;
      });
  }

  async function rollback({ transaction }: { transaction: string }): Promise<void> {
    const writes = writesOf(transaction);
    open.delete(transaction);
    await dropStaged(writes);
  }

  /** The transaction may have committed, so this is neither cancelled nor allowed to fail it. */
  async function dropStaged(writes: readonly Staged[]): Promise<void> {
    const drops = writes.flatMap(({ rows }) => (rows ? [`DROP TABLE ${rows.from}`] : []));
    if (drops.length === 0) return;
    await engine
      .transaction((session) => session.run(drops.join('; ')), new AbortController().signal)
      .catch(() => undefined);
  }

  return {
    stage,
    commit,
    rollback,
    openTransactions: () => [...open].map(([transaction, { owner }]) => ({ transaction, owner })),
  };
}

function apply(change: Change, staged: Staged): Promise<number> {
  if (!staged.rows) return applyWrite(change, staged.write, internalSource);
  return applyRows(change, staged.write, staged.rows, { numbered: false, timeZone: staged.write.clock.timeZone });
}
