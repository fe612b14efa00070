// V8 runs a full collection for every 64 MB of buffers that arrive from threads, which costs as much as decoding them.
import { MessageChannel, type MessagePort } from 'node:worker_threads';

const handedOver = new WeakSet<ArrayBufferLike>();
let nowhere: MessagePort | undefined;

/** Its maker's word that it keeps no view of the memory behind these bytes. */
export function handOver(bytes: Uint8Array): Uint8Array {
  handedOver.add(bytes.buffer);
  return bytes;
}

/** For the last user of some bytes, such as one that wrote them to a file. If they were handed over, they become empty. */
export function freeEarly({ buffer }: Uint8Array): void {
  if (!handedOver.delete(buffer)) return;
  if (!nowhere) {
    nowhere = new MessageChannel().port1;
    nowhere.close();
  }
  // Node 20 has no other way to detach a buffer.
  nowhere.postMessage(null, [buffer as ArrayBuffer]);
}
