import type { ParquetPage } from '@thetis/formats';
import type { ValueBounds } from './value-bounds';

/** Values for one page, in Parquet's form. They lie in the scratch. */
export interface EncodedValues {
  readonly count: number;
  readonly encoding: ParquetPage['encoding'];
  readonly parts: readonly ArrayBufferView[];
}

/** A leaf's values, without its NULLs. */
export interface ValueReader {
  /** Every chunk starts with it. */
  readonly dictionary?: { readonly count: number; readonly plain: Uint8Array };
  readonly bounds?: ValueBounds;
  /** The next values, from 1 to `PAGE_VALUES`. Long strings come as several pages. */
  read(count: number): Iterable<EncodedValues>;
}

export const plainValues = (count: number, part: ArrayBufferView): EncodedValues[] => [
  { count, encoding: 'plain', parts: [part] },
];
