import { NULL_CELL, ROW_HEADER_BYTES, type RowBatch } from '@thetis/formats';
import { wireType } from '../column-definition';
import { FieldType } from '../field-type';
import type { ResultColumn } from '../handler';

const MINUS = 0x2d;
const ZERO = 0x30;
/** The bitmap of a row's NULLs starts at its third bit. */
const FIRST_NULL_BIT = 2;
/** What a cell can gain: a double takes 8 bytes, and its text as few as 2. */
const MOST_GROWTH = 6;
/** A double holds every integer of this many digits. */
const SAFE_DIGITS = 15;
const LENGTH_WIDTHS: Readonly<Record<number, number>> = { 0xfc: 2, 0xfd: 3, 0xfe: 8 };

/** Writes the value whose text is `text[from, to)` at `at`, and returns where it ends. */
type Write = (text: Buffer, from: number, to: number, out: Buffer, at: number) => number;

function digits(text: Buffer, from: number, to: number): number {
  let value = 0;
  for (let at = from; at < to; at++) value = value * 10 + (text[at] ?? ZERO) - ZERO;
  return value;
}

const signed = (text: Buffer, from: number, to: number): number =>
  text[from] === MINUS ? -digits(text, from + 1, to) : digits(text, from, to);

const integer =
  (width: number): Write =>
  (text, from, to, out, at) =>
    out.writeIntLE(signed(text, from, to), at, width);

const bigInteger: Write = (text, from, to, out, at) => {
  if (to - from > SAFE_DIGITS) return out.writeBigInt64LE(BigInt(text.toString('latin1', from, to)), at);
  const value = signed(text, from, to);
  return out.writeInt32LE(Math.floor(value / 2 ** 32), out.writeUInt32LE(value >>> 0, at));
};

/** Writes the minute, the second and any microseconds of `mm:ss[.f]`. */
const minutesOn: Write = (text, from, to, out, at) => {
  out[at] = digits(text, from, from + 2);
  out[at + 1] = digits(text, from + 3, from + 5);
  const places = to - from - 6;
  return places > 0 ? out.writeUInt32LE(digits(text, from + 6, to) * 10 ** (6 - places), at + 2) : at + 2;
};

/** From `yyyy-mm-dd[ hh:mm:ss[.f]]`. */
const moment: Write = (text, from, to, out, at) => {
  out.writeUInt16LE(digits(text, from, from + 4), at + 1);
  out[at + 3] = digits(text, from + 5, from + 7);
  out[at + 4] = digits(text, from + 8, from + 10);
  let end = at + 5;
  if (to > from + 10) {
    out[end] = digits(text, from + 11, from + 13);
    end = minutesOn(text, from + 14, to, out, end + 1);
  }
  out[at] = end - at - 1;
  return end;
};

/** From `[-]h:mm:ss[.f]`, in which the hours may pass a day. */
const time: Write = (text, from, to, out, at) => {
  const sign = text[from] === MINUS ? 1 : 0;
  const colon = text.indexOf(':', from);
  const hours = digits(text, from + sign, colon);
  out[at + 1] = sign;
  out.writeUInt32LE(Math.floor(hours / 24), at + 2);
  out[at + 6] = hours % 24;
  const end = minutesOn(text, colon + 1, to, out, at + 7);
  out[at] = end - at - 1;
  return end;
};

/** Any other type is sent as its text. */
const WRITERS = new Map<number, Write>([
  [FieldType.TINY, integer(1)],
  [FieldType.SHORT, integer(2)],
  [FieldType.LONG, integer(4)],
  [FieldType.LONGLONG, bigInteger],
  [FieldType.FLOAT, (text, from, to, out, at) => out.writeFloatLE(Number(text.toString('latin1', from, to)), at)],
  [FieldType.DOUBLE, (text, from, to, out, at) => out.writeDoubleLE(Number(text.toString('latin1', from, to)), at)],
  [FieldType.DATE, moment],
  [FieldType.DATETIME, moment],
  [FieldType.TIME, time],
]);

/** Turns batches of text rows into the binary rows that a prepared statement gives. Each row keeps its header. */
export function binaryEncoder(columns: readonly ResultColumn[]): (batch: RowBatch) => RowBatch {
  const writers = columns.map(({ type }) => WRITERS.get(wireType(type)[0]));
  const prefixBytes = 1 + Math.ceil((FIRST_NULL_BIT + columns.length) / 8);
  return ({ rowCount, bytes: text }) => {
    const out = Buffer.alloc(text.length + rowCount * (prefixBytes + MOST_GROWTH * columns.length));
    let at = 0;
    for (let from = 0; from < text.length;) {
      from += ROW_HEADER_BYTES;
      const row = at + ROW_HEADER_BYTES;
      at = row + prefixBytes;
      for (let column = 0; column < writers.length; column++) {
        const first = text.readUInt8(from);
        if (first === NULL_CELL) {
          const bit = FIRST_NULL_BIT + column;
          const byte = row + 1 + (bit >> 3);
          out[byte] = out.readUInt8(byte) | (1 << (bit & 7));
          from++;
          continue;
        }
        const width = first < NULL_CELL ? 0 : (LENGTH_WIDTHS[first] ?? 0);
        const start = from + 1 + width;
        const end = start + (width === 0 ? first : text.readUIntLE(from + 1, Math.min(width, 4)));
        const write = writers[column];
        at = write ? write(text, start, end, out, at) : at + text.copy(out, at, from, end);
        from = end;
      }
      out.writeUInt32LE(at - row, row - ROW_HEADER_BYTES);
    }
    return { rowCount, bytes: out.subarray(0, at) };
  };
}
