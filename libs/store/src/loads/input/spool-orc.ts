import { open } from 'node:fs/promises';
import type { LoadPart } from '@thetis/contracts';
import type { Spool } from '@thetis/engine';
import { describeOrc, type OrcSource, transcodeOrc, withCalendar } from '@thetis/orc';
import { matchFields } from './match-fields';

/** Leaves a Parquet file of the columns that the load uses. ORC is read from its end, so it must be spooled first. */
export async function spoolOrc(
  part: LoadPart,
  name: string,
  body: AsyncIterable<Uint8Array>,
  spool: Spool,
  signal: AbortSignal,
): Promise<string> {
  const original = spool.nested();
  const handle = await open(await original.receive(body));
  try {
    const source: OrcSource = {
      name,
      size: (await handle.stat()).size,
      async read(offset, length) {
        const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafeSlow(length), 0, length, offset);
        return buffer.subarray(0, bytesRead);
      },
    };
    const file = withCalendar(await describeOrc(source), part.proleptic);
    const used = new Set(matchFields(part, { name, columns: file.fields, rowCount: file.rowCount }));
    const fields = file.fields.filter((_, index) => used.has(index));
    return await spool.receive(transcodeOrc(source, { file, stripes: file.stripes, fields }, signal));
  } finally {
    await handle.close();
    await original.remove();
  }
}
