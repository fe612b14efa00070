import { deflateSync, inflateSync } from 'node:zlib';
import { callback } from '../../callback';
import { scalar } from '../../definition';
import { LONGEST_RESULT, tooLong } from './growth';

/** The original length, little-endian, precedes the zlib stream. */
const HEADER_BYTES = 4;

const compressed = callback('compress', ['bytes'], 'bytes', (bytes) => {
  if (bytes.length === 0) return bytes;
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(bytes.length);
  return Buffer.concat([header, deflateSync(bytes)]);
});

const uncompressed = callback('uncompress', ['bytes'], 'bytes', (bytes) => {
  if (bytes.length <= HEADER_BYTES) return bytes.length === 0 ? bytes : null;
  try {
    const original = inflateSync(bytes.subarray(HEADER_BYTES), { maxOutputLength: LONGEST_RESULT });
    return original.length === new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) ? original : null;
  } catch (error) {
    if (error instanceof RangeError) throw new Error(tooLong('uncompress'), { cause: error });
    return null;
  }
});

export const COMPRESSION = [
  scalar('compress(bytes) -> bytes', 'The length in four bytes, and then a zlib stream', compressed('$0')),
  scalar('uncompress(bytes) -> bytes', 'What `compress` was given; NULL for other bytes', uncompressed('$0')),
];
