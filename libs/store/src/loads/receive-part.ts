import type { LoadCounts, LoadPart } from '@thetis/contracts';
import type { Engine, Spool } from '@thetis/engine';
import { bytesToBlocks } from '@thetis/formats';
import type { TableDefinition } from '@thetis/schema';
import { sameType } from '@thetis/types';
import type { Change } from '../objects/change';
import { applyRows, type WriteMode } from '../rows/apply-rows';
import { BlockInput } from './input/block-input';
import { receiveColumnar } from './input/columnar-input';
import type { Records } from './input/input';
import { cleanRows } from './mapping/clean-rows';
import { MappedRows } from './mapping/mapped-rows';
import type { ReceivedPart } from './part';
import { findFailure } from './screening/find-failure';
import { screen } from './screening/screen';

function hasRetypedColumn(before: TableDefinition, now: TableDefinition): boolean {
  const types = new Map(now.columns.map(({ id, type }) => [id, type]));
  return before.columns.some(({ id, type }) => !sameType(type, types.get(id) ?? type));
}

/** Spools a body. It takes no lock, and reads no table. */
export async function receivePart(
  part: LoadPart,
  body: AsyncIterable<Uint8Array>,
  spool: Spool,
  signal: AbortSignal,
  engine: Engine,
): Promise<ReceivedPart> {
  const input =
    part.format === 'parquet' || part.format === 'orc'
      ? await receiveColumnar(part, body, spool, signal, engine)
      : await BlockInput.receive(part, bytesToBlocks(body), spool, signal);
  const { table: bound, partitions, clock, partial } = part;
  const write: WriteMode = { table: bound, partitions, clock, partial };
  const recordsFor = (now: TableDefinition): Records => input.records(hasRetypedColumn(bound.definition, now));

  async function applyClean(change: Change): Promise<LoadCounts> {
    const { definition } = change.table(bound);
    const rows = cleanRows(new MappedRows(part, recordsFor(definition), definition));
    const loaded = await applyRows(change, write, rows, { numbered: false, timeZone: clock.timeZone });
    const total = input.rowCount;
    return { total, loaded, filtered: 0, unselected: total - loaded, nulledValues: 0 };
  }

  return {
    write,
    bytes: input.bytes,
    // Folding a key's updates into one would spoil the count of the rows.
    applyClean: !input.isFaulty && !part.flexible ? applyClean : undefined,
    screen(change, findings) {
      const table = change.table(bound);
      return screen(change.session, { part, input, records: recordsFor(table.definition), table, spool }, findings);
    },
    findFailure: (stop) => findFailure(engine, part, input, stop),
  };
}
