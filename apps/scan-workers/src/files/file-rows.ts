import type { ScanRequest } from '@thetis/connector-api';
import { type FileCall, fileNumberOf, fileOf } from '@thetis/connector-files';
import type { Engine } from '@thetis/engine';
import type { Delivered } from '../splits/delivery';
import { parquetRows } from './parquet-rows';
import { textRows } from './text-rows';

/** A subquery over the splits that are not yet of the request's types, if these are such. */
export async function fileRows(
  engine: Engine,
  request: ScanRequest,
  call: FileCall,
  delivered: readonly Delivered[],
  signal: AbortSignal,
): Promise<string | undefined> {
  const files = delivered.map(({ split, delivery }) => ({
    ...delivery,
    ...fileOf(split),
    fileNumber: fileNumberOf(split),
  }));
  switch (delivered[0]?.split.format) {
    case 'text':
      return textRows(
        files.filter((file) => 'csv' in file),
        request,
        call,
      );
    case 'foreign-parquet': {
      const spooled = files.flatMap((file) =>
        'parquet' in file ? { location: file.location, path: file.parquet, described: file.described } : [],
      );
      return parquetRows(engine, spooled, request, call.pathKeys, signal);
    }
    default:
      return undefined;
  }
}
