import { buffer } from 'node:stream/consumers';
import type { ScanRequest } from '@thetis/connector-api';
import type { ColumnarFormat } from '@thetis/formats';
import { describeOrc, type OrcField, type OrcFile, type OrcSource, transcodeOrc, withCalendar } from '@thetis/orc';
import { columnNames } from './column-names';
import type { FooterReaders, ParquetColumns } from './footer-readers';
import type { OpenFile } from './open-file';

function sourceOf({ storage, file, signal }: OpenFile): OrcSource {
  const stream = (start: number, length: number): AsyncIterable<Uint8Array> =>
    storage.read(file, signal, { start, end: start + length });
  return {
    name: `'${file.location}'`,
    size: file.size,
    stream,
    read: (start, length) => buffer(stream(start, length)),
  };
}

/** Under the names that a query knows. */
function fieldsOf({ fields }: OrcFile): OrcField[] {
  const names = columnNames(fields.map(({ name }) => name));
  return fields.map((field, index) => ({ ...field, name: names[index] ?? '' }));
}

/** The rows are read as Parquet, so the types are those of the same Parquet with no rows. */
export async function orcColumns(open: OpenFile, footers: FooterReaders): Promise<ParquetColumns> {
  const source = sourceOf(open);
  const file = await describeOrc(source);
  const all = fieldsOf(file);
  const fields = all.filter(({ type }) => type.kind !== 'unsupported');
  const { columns: read } = await footers.ofBytes(
    transcodeOrc(source, { file, stripes: [], fields }, open.signal),
    source.name,
  );
  const types = new Map(fields.map(({ name }, index) => [name, read[index]?.type]));
  return { rowCount: file.rowCount, columns: all.map(({ name, type }) => ({ name, type: types.get(name) ?? type })) };
}

/** As Parquet: only the request's columns, and no more stripes than its limit needs. */
export async function* readOrcFile(
  open: OpenFile,
  { proleptic }: ColumnarFormat,
  { columns, pushed }: ScanRequest,
): AsyncGenerator<Uint8Array> {
  const source = sourceOf(open);
  const file = withCalendar(await describeOrc(source), proleptic);
  const fields = fieldsOf(file).filter((field) => columns.some(({ name }) => name === field.name));
  const stripes = file.stripes.filter(({ firstRow }) => firstRow < (pushed.limit ?? Infinity));
  yield* transcodeOrc(source, { file, stripes, fields }, open.signal);
}
