import { messageOf } from '@thetis/errors';
import { loadBlockCodec } from '@thetis/formats';
import { Fault } from '../faults';
import type { OrcCodec } from '../orc-file';

/** What it gives is valid until its next call. */
export type Unpack = (chunk: Uint8Array) => Uint8Array;

type BlockCodec = (chunk: Buffer, mostBytes: number) => Uint8Array;

const CODECS: Readonly<Record<Exclude<OrcCodec, 'none'>, () => Promise<BlockCodec>>> = {
  zlib: async () => {
    const { inflateRawSync } = await import('node:zlib');
    // With room to spare, the whole chunk is inflated in one step and not copied.
    return (chunk, most) => inflateRawSync(chunk, { chunkSize: Math.min(most, 1 << 20) + 64, maxOutputLength: most });
  },
  snappy: () => loadBlockCodec('snappy'),
  lz4: () => loadBlockCodec('lz4'),
  lzo: async () => (await import('./lzo')).unlzo,
  zstd: async () => (await import('./zstd')).loadZstd(),
};

/** Nothing, for a file that is not compressed. */
export async function loadCodec(name: OrcCodec, blockSize: number): Promise<Unpack | undefined> {
  if (name === 'none') return undefined;
  const codec = await CODECS[name]();
  return (chunk) => {
    try {
      return codec(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length), blockSize);
    } catch (error) {
      throw new Fault(`a chunk is not valid ${name}: ${messageOf(error)}`);
    }
  };
}
