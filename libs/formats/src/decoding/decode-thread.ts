// What a thread does for decode.ts. The build makes it an entry.
import type { ThreadWork } from '../threads/thread-work';
import { decodeFileHere, decodeMessagesHere } from './decode-here';
import type { DecodedBlock } from './decoded-block';
import type { Decoding, Messages } from './decoding';

export interface DecodeTask {
  readonly decoding: Decoding;
  /** Without them, the input is a file. */
  readonly messages?: Messages;
}

export const work: ThreadWork<DecodeTask, DecodedBlock> = {
  async *run({ decoding, messages }, input, signal) {
    if (messages) yield await decodeMessagesHere(decoding, messages);
    else yield* decodeFileHere(decoding, input, signal);
  },
  detach(block) {
    const rows = block.plainSeparator === undefined ? new Uint8Array(block.rows) : block.rows;
    return [{ ...block, rows }, rows.buffer as ArrayBuffer];
  },
};
