import { Readable } from 'node:stream';
import type { Connection } from 'mysql2';
import type { CsvEncoder } from './csv-encoder';

const CHUNK_BYTES = 64 * 1024;

interface Packet {
  readonly buffer: Buffer;
  readonly offset: number;
  isEOF(): boolean;
}

/** A state of a `mysql2` command: it takes a packet and returns the next state. */
type State = (packet: Packet, connection: Connection) => unknown;

/**
 * Streams a result as CSV. `mysql2` has no public way to a row's bytes, so its state for rows is replaced; all else
 * (framing, errors, the end of the result) stays with it.
 */
export function streamRows(connection: Connection, sql: string, encoder: CsvEncoder): Readable {
  const stream = new Readable({ highWaterMark: CHUNK_BYTES, read: () => connection.resume() });
  const fail = (error: Error): void => void stream.destroy(error);

  let scheduled: NodeJS.Immediate | undefined;
  const flush = (): void => {
    clearImmediate(scheduled);
    scheduled = undefined;
    if (encoder.length > 0 && !stream.push(encoder.take())) connection.pause();
  };

  const query = connection.query(sql);
  const finish = Reflect.get(query, 'row') as State;
  const row: State = (packet) => {
    if (packet.isEOF()) {
      flush();
      // The next statement must not find the connection paused.
      setImmediate(() => {
        connection.resume();
        stream.push(null);
      });
      return finish.call(query, packet, connection);
    }
    encoder.addRow(packet.buffer, packet.offset);
    if (encoder.length >= CHUNK_BYTES) flush();
    else scheduled ??= setImmediate(flush);
    return row;
  };
  Reflect.set(query, 'row', row);

  query.on('result', () => fail(new Error('this version of mysql2 does not hand over the bytes of rows')));
  query.on('error', fail);
  // Only the connection hears of its own loss.
  connection.on('error', fail);
  return stream.on('close', () => connection.off('error', fail));
}
