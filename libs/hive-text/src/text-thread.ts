// What a thread does for transcode-text.ts. The build makes it an entry.
import { ThetisError } from '@thetis/errors';
import type { ThreadWork } from '@thetis/formats';
import { BOOLEAN } from '@thetis/types';
import { Column } from './columns/column';
import { Allowance } from './columns/leaf';
import { RowGroups } from './columns/row-groups';
import { linesOf } from './lines';
import { plainText } from './plain-text';
import { jsonReader } from './serdes/json';
import { lazySimpleReader } from './serdes/lazy-simple';
import { openCsvReader } from './serdes/open-csv';
import { sparkCsvReader } from './spark/csv';
import { rowTestOf } from './spark/rows';
import type { TextReading } from './transcode-text';

const sparkJsonReader: typeof jsonReader = (parameters, columns, fields) =>
  jsonReader(parameters, columns, fields, true);

type Piece = Uint8Array<ArrayBuffer>;

const READERS = {
  'lazy-simple': lazySimpleReader,
  'open-csv': openCsvReader,
  json: jsonReader,
  'spark-csv': sparkCsvReader,
  'spark-json': sparkJsonReader,
};

async function* transcode(
  { location, format, fields, wanted }: TextReading,
  input: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): AsyncGenerator<Piece> {
  const { kind, parameters } = format;
  const allowance = new Allowance();
  const columns = fields.map((field, index) => (wanted.includes(index) ? new Column(field, allowance) : undefined));
  const readLine = READERS[kind](parameters, columns, fields);
  const isRow = rowTestOf(format);
  // Parquet has no rows without a column.
  const filler = wanted.length === 0 ? new Column({ name: '_row', type: BOOLEAN }, allowance) : undefined;
  const groups = new RowGroups(filler ? [filler] : wanted.flatMap((index) => columns[index] ?? []), allowance);

  yield groups.start();
  for await (const { bytes, bounds, number } of linesOf(plainText(location, parameters, input, signal), parameters)) {
    for (let at = 0; at < bounds.length; at += 2) {
      const start = bounds[at] as number;
      const end = bounds[at + 1] as number;
      if (isRow && !isRow(bytes, start, end)) continue;
      try {
        readLine(bytes, start, end);
      } catch (error) {
        if (!(error instanceof ThetisError)) throw error;
        throw new ThetisError(error.code, `Line ${number + at / 2} of '${location}': ${error.message}`);
      }
      filler?.addNull(0);
      if (groups.countRow()) yield* groups.flush();
    }
  }
  yield* groups.end();
}

export const work: ThreadWork<TextReading, Piece> = { run: transcode, detach: (piece) => [piece, piece.buffer] };
