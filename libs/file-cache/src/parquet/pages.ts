/** The numbers are those of the fields in parquet.thrift. */
import { type ByteReader, loadBlockCodec } from '@thetis/formats';
import { parseStruct, type Struct } from './thrift-struct';
import { editedStruct } from './thrift-walk';

const USUAL_HEADER_BYTES = 1 << 10;
const LARGEST_HEADER_BYTES = 16 << 20;
const LARGEST_PAGE_BYTES = 1 << 30;

type Unpack = Awaited<ReturnType<typeof loadBlockCodec>>;

export interface Page {
  readonly header: Struct;
  readonly headerBytes: Buffer;
  readonly body: Buffer;
}

function sizeOf(header: Struct, id: number): number {
  const size = header.number(id) ?? -1;
  if (size < 0 || size > LARGEST_PAGE_BYTES) throw new Error('A page has an impossible size');
  return size;
}

export async function readPage(reader: ByteReader): Promise<Page> {
  // A header does not tell its length, and may hold long bounds.
  const { struct: header, length } = await reader
    .peek(USUAL_HEADER_BYTES)
    .then(parseStruct)
    .catch(async (error: unknown) => {
      if (reader.sourceError !== undefined) throw error;
      return parseStruct(await reader.peek(LARGEST_HEADER_BYTES));
    });
  return { header, headerBytes: await reader.take(length), body: await reader.take(sizeOf(header, 3)) };
}

/** A dictionary has none. */
export const valuesIn = ({ header }: Page): number => (header.struct(5) ?? header.struct(8))?.number(1) ?? 0;

/** Each block is its plain length, and then pieces that add up to it, each after its packed length. */
function fromHadoopBlocks(packed: Buffer, size: number, unpack: Unpack): Buffer[] {
  const pieces: Buffer[] = [];
  for (let [at, total] = [0, 0]; at < packed.length;) {
    let left = packed.readUInt32BE(at);
    if ((total += left) > size) throw new Error('A block is larger than its page');
    for (at += 4; left > 0;) {
      const end = at + 4 + packed.readUInt32BE(at);
      if (end > packed.length) throw new Error('A block ends after its page');
      const piece = unpack(packed.subarray(at + 4, end), left);
      pieces.push(piece);
      [at, left] = [end, left - piece.length];
    }
  }
  return pieces;
}

async function unlz4(packed: Buffer, size: number): Promise<Buffer[]> {
  const unpack = await loadBlockCodec('lz4');
  try {
    return fromHadoopBlocks(packed, size, unpack);
  } catch {
    // Early versions of Arrow wrote one bare block under the same name.
    return [unpack(packed, size)];
  }
}

/** A page of a chunk in LZ4, as it would be with no compression. */
export async function unpackedPage({ header, headerBytes, body }: Page): Promise<Uint8Array[]> {
  const [size, second] = [sizeOf(header, 2), header.struct(8)];
  // The second version leaves its levels plain, and may leave its values so.
  const levels = second ? sizeOf(second, 5) + sizeOf(second, 6) : 0;
  const isPlain = second?.has(7) === true && !second.flag(7);
  const parts = isPlain ? [body] : [body.subarray(0, levels), ...(await unlz4(body.subarray(levels), size - levels))];
  if (parts.reduce((sum, { length }) => sum + length, 0) !== size) throw new Error('A page has another size');
  return [editedStruct(headerBytes, { 3: size, 4: null }), ...parts];
}
