import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { crc32, inflateRawSync } from 'node:zlib';
import { hasCode, messageOf, unsupported } from '@thetis/errors';
import { LARGEST_METADATA_BYTES } from '@thetis/lake';
import { decompress, decompressBatch } from '@thetis/formats';
import { damaged, type FileRole, tooLarge } from '../whole-file';
import { AvroCursor } from './avro-cursor';
import { type AvroValue, decoderOf } from './avro-decoder';

const MARK = Buffer.from('Obj\x01');
const SYNC_BYTES = 16;
const CRC_BYTES = 4;

/** `room` is how many bytes it may give. */
type Codec = (block: Buffer, room: number) => Buffer | Promise<Buffer>;

async function unsnappy(block: Buffer, room: number): Promise<Buffer> {
  const plain = await decompressBatch('snappy', block.subarray(0, -CRC_BYTES), room);
  if (crc32(plain) !== block.readUInt32BE(block.length - CRC_BYTES)) throw new Error('a checksum does not match');
  return plain;
}

async function unbzip2(block: Buffer, room: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of decompress(Readable.from([block]), 'bzip2')) {
    parts.push(part);
    size += part.length;
    if (size > room) break;
  }
  return Buffer.concat(parts);
}

const CODECS = new Map<string, Codec>([
  ['null', (block) => block],
  ['deflate', (block, room) => inflateRawSync(block, { maxOutputLength: room + 1 })],
  ['snappy', unsnappy],
  ['zstandard', (block, room) => decompressBatch('zstd', block, room)],
  ['bzip2', unbzip2],
]);

/** What the writer noted at the start of a file. */
export type AvroHeader = ReadonlyMap<string, string>;

async function decodeRows<Row>(
  file: Buffer,
  role: FileRole,
  location: string,
  reader: (header: AvroHeader) => (value: AvroValue) => Row,
): Promise<Row[]> {
  if (!file.subarray(0, MARK.length).equals(MARK)) throw new Error('it is not an Avro file');
  const cursor = new AvroCursor(file.subarray(MARK.length));
  const header = new Map<string, string>();
  cursor.each(() => header.set(cursor.bytes().toString(), cursor.bytes().toString()));
  const sync = cursor.bytes(SYNC_BYTES);
  const codecName = header.get('avro.codec') ?? 'null';
  const codec = CODECS.get(codecName);
  if (!codec) throw unsupported(`The Avro codec '${codecName}' (${location})`);
  const decode = decoderOf(JSON.parse(header.get('avro.schema') ?? ''));
  const rowOf = reader(header);

  const rows: Row[] = [];
  let bytes = 0;
  while (cursor.remaining > 0) {
    // A large manifest would hold up every other query.
    if (bytes > 0) await setImmediate();
    const count = Number(cursor.long());
    const packed = cursor.bytes();
    if (!cursor.bytes(SYNC_BYTES).equals(sync)) throw new Error('a block does not end in its mark');
    const block = new AvroCursor(await codec(packed, LARGEST_METADATA_BYTES - bytes));
    bytes += block.remaining;
    if (bytes > LARGEST_METADATA_BYTES) throw tooLarge(role, location);
    block.repeat(count, () => rows.push(rowOf(decode(block))));
    if (block.remaining > 0) throw new Error('a block is longer than its rows');
  }
  return rows;
}

/** The rows of an Avro container. What `reader` and its function throw is reported as damage to the file. */
export async function readAvroFile<Row>(
  file: Buffer,
  role: FileRole,
  location: string,
  reader: (header: AvroHeader) => (value: AvroValue) => Row,
): Promise<Row[]> {
  try {
    return await decodeRows(file, role, location, reader);
  } catch (error) {
    const isBomb = hasCode(error, 'limit-exceeded') || (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    if (isBomb) throw tooLarge(role, location);
    throw hasCode(error, 'unsupported') ? error : damaged(role, location, messageOf(error));
  }
}
