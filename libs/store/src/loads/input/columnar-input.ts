import { stat } from 'node:fs/promises';
import type { LoadPart } from '@thetis/contracts';
import { describeParquet, type Engine, fieldName, readForeignParquet, type Spool } from '@thetis/engine';
import { STRING } from '@thetis/types';
import type { Input } from './input';
import { matchFields } from './match-fields';
import { spoolOrc } from './spool-orc';
import { spoolParquet } from './spool-parquet';

/** One Parquet or ORC file. */
export async function receiveColumnar(
  part: LoadPart,
  body: AsyncIterable<Uint8Array>,
  spool: Spool,
  signal: AbortSignal,
  engine: Engine,
): Promise<Input> {
  const { origin, clock } = part;
  const name = origin ?? 'The file';
  const path = await (part.format === 'orc'
    ? spoolOrc(part, name, body, spool, signal)
    : spoolParquet(name, body, spool));
  const file = await describeParquet(engine, path, name, signal);
  const indexes = matchFields(part, file);
  const stored = readForeignParquet([file], clock.timeZone);
  const items = indexes.map(
    (index, slot) =>
      `${index === undefined ? 'CAST(NULL AS VARCHAR)' : `stored.${fieldName(index)}`} AS ${fieldName(slot)}`,
  );
  const { rowCount } = file;
  return {
    bytes: (await stat(path)).size,
    rowCount,
    rejectedCount: 0,
    isFaulty: false,
    separator: ',',
    records: () => ({
      from: `(SELECT ${items.join(', ')} FROM ${stored.from} AS stored)`,
      types: indexes.map((index) => stored.types[index ?? -1] ?? STRING),
      usualType: () => undefined,
      lacks: (field) => (indexes[field] === undefined ? 'TRUE' : undefined),
    }),
    stretches: () => [{ rowCount, origin, unit: 'row', places: [0, 1], rejected: [] }],
  };
}
