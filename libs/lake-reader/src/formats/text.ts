import type { CachedObject } from '@thetis/file-cache';
import { TEXT_TRANSCODING_VERSION, type TextReading, transcodeText } from '@thetis/hive-text';
import type { TextFormat } from '@thetis/lake';
import { deriveParquet } from './derived';
import type { Asking, Outline } from './outline';

const COMPRESSED = /\.(gz|bz2|deflate|snappy|lz4|zst)$/;
const USUAL_COMPRESSION = 5;

export function outlineText({ location, size }: CachedObject, format: TextFormat, { wanted, signal }: Asking): Outline {
  const { fields } = wanted.schema;
  const reading: TextReading = {
    location,
    format,
    fields,
    wanted: wanted.fields.map((field) => fields.indexOf(field)),
  };
  const share = wanted.fields.length / Math.max(1, fields.length);
  return {
    portions: [{ index: 0, firstRow: 0, cost: size * share * (COMPRESSED.test(location) ? USUAL_COMPRESSION : 1) }],
    async open(opened) {
      const name = JSON.stringify(['text', TEXT_TRANSCODING_VERSION, reading]);
      const make = (): AsyncIterable<Uint8Array> => transcodeText(reading, opened.fetch(), signal);
      const { path, stored, rowCount } = await deriveParquet(opened, name, make);
      const positions = wanted.fields.map((_, index) => index);
      // The decoder makes no date that is out of range.
      const local = positions.length > 0 ? { path, stored: { ...stored, doubtful: [] }, positions } : undefined;
      return [{ local, offset: 0, rowCount }];
    },
  };
}
