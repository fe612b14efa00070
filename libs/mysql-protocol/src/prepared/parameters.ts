import { isUtf8 } from 'node:buffer';
import { ThetisError } from '@thetis/errors';
import { ProtocolError } from '../error-numbers';
import { FieldType } from '../field-type';
import type { Parameter } from '../handler';
import { PayloadReader } from '../payload';

const UNSIGNED_FLAG = 0x80;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d{1,9})?$/i;

/** `place` names the parameter in an error. */
type Read = (body: PayloadReader, unsigned: boolean, place: string) => Parameter;

const padded = (value: number, digits = 2): string => String(value).padStart(digits, '0');

const integer =
  (width: number): Read =>
  (body, unsigned) => {
    const value = body.bytes(width).reduceRight((sum, byte) => sum * 256n + BigInt(byte), 0n);
    return { kind: 'exact', text: String(unsigned ? value : BigInt.asIntN(8 * width, value)) };
  };

const decimal: Read = (body, _, place) => {
  const text = body.lengthEncoded().toString('latin1');
  if (!DECIMAL.test(text)) throw new ThetisError('invalid-argument', `${place} is sent as a decimal, but is no number`);
  return { kind: 'exact', text: text.replace('+', '') };
};

function textOrBytes(bytes: Buffer): Parameter {
  return isUtf8(bytes) ? { kind: 'text', text: bytes.toString() } : { kind: 'bytes', bytes };
}

/** The fields of a moment, of which a client leaves off those at the end that are zero. */
function fields(body: PayloadReader, size: number): PayloadReader {
  const sent = body.lengthEncoded();
  if (sent.length > size) throw new ProtocolError('malformed-packet', 'Malformed packet: a date or time is too long');
  return new PayloadReader(Buffer.concat([sent], size));
}

function clock(time: PayloadReader, days: number, place: string): string {
  const [hours, minutes, seconds, microseconds] = [time.int(1), time.int(1), time.int(1), time.int(4)];
  if (hours > 23 || minutes > 59 || seconds > 59 || microseconds > 999_999) {
    throw new ThetisError('invalid-argument', `${place} is not a valid time`);
  }
  const fraction = `.${padded(microseconds, 6)}`.replace(/\.?0+$/, '');
  return `${padded(days * 24 + hours)}:${padded(minutes)}:${padded(seconds)}${fraction}`;
}

const moment =
  (kind: 'date' | 'datetime'): Read =>
  (body, _, place) => {
    const sent = fields(body, 11);
    const day = `${padded(sent.int(2), 4)}-${padded(sent.int(1))}-${padded(sent.int(1))}`;
    return { kind, text: kind === 'date' ? day : `${day} ${clock(sent, 0, place)}` };
  };

const time: Read = (body, _, place) => {
  const sent = fields(body, 12);
  const sign = sent.int(1) === 0 ? '' : '-';
  return { kind: 'time', text: sign + clock(sent, sent.int(4), place) };
};

const { VARCHAR, BIT, JSON, ENUM, SET, TINY_BLOB, MEDIUM_BLOB, LONG_BLOB, BLOB, VAR_STRING, STRING } = FieldType;
const STRINGS = [VARCHAR, BIT, JSON, ENUM, SET, TINY_BLOB, MEDIUM_BLOB, LONG_BLOB, BLOB, VAR_STRING, STRING];

const READERS = new Map<number, Read>([
  [FieldType.NULL, () => ({ kind: 'null' })],
  [FieldType.TINY, integer(1)],
  [FieldType.SHORT, integer(2)],
  [FieldType.YEAR, integer(2)],
  [FieldType.INT24, integer(4)],
  [FieldType.LONG, integer(4)],
  [FieldType.LONGLONG, integer(8)],
  [FieldType.FLOAT, (body) => ({ kind: 'float', text: String(body.bytes(4).readFloatLE()) })],
  [FieldType.DOUBLE, (body) => ({ kind: 'double', text: String(body.bytes(8).readDoubleLE()) })],
  [FieldType.DECIMAL, decimal],
  [FieldType.NEWDECIMAL, decimal],
  [FieldType.DATE, moment('date')],
  [FieldType.DATETIME, moment('datetime')],
  [FieldType.TIMESTAMP, moment('datetime')],
  [FieldType.TIME, time],
  ...STRINGS.map((type): [number, Read] => [type, (body) => textOrBytes(body.lengthEncoded())]),
]);

/** Reads the values of one statement's parameters. Their types are sent once, and hold until others are. */
export class ParameterReader {
  private types: Buffer | undefined;

  constructor(private readonly count: number) {}

  /** `longData` holds the values that were sent ahead, by their index. */
  read(body: PayloadReader, longData: ReadonlyMap<number, readonly Buffer[]>): Parameter[] {
    const { count } = this;
    if (count === 0) return [];
    const nulls = body.bytes(Math.ceil(count / 8));
    if (body.int(1) !== 0) this.types = Buffer.from(body.bytes(2 * count));
    const { types } = this;
    if (!types) throw new ProtocolError('malformed-packet', 'Malformed packet: the parameters have no types');
    return Array.from({ length: count }, (_, index): Parameter => {
      const pieces = longData.get(index);
      if (pieces) return textOrBytes(Buffer.concat(pieces));
      if ((nulls.readUInt8(index >> 3) >> (index & 7)) & 1) return { kind: 'null' };
      const type = types.readUInt8(2 * index);
      const place = `Parameter ${index + 1}`;
      const read = READERS.get(type);
      if (!read) throw new ThetisError('unsupported', `${place} has the type ${type}, which is not supported`);
      return read(body, (types.readUInt8(2 * index + 1) & UNSIGNED_FLAG) !== 0, place);
    });
  }
}
