import { unsupported } from '@thetis/errors';
import type { DeletionVector } from '@thetis/lake';
import { damagedLog, type VectorDescriptor } from './log/actions';
import { resolvePath } from './log/locations';

const Z85 = '0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#';
const UUID_CHARACTERS = 20;
/** A file of vectors begins with the version of its format. */
const FIRST_OFFSET = 1;
/** The length before the bitmap, and the checksum after it. */
const FRAME_BYTES = 8;

/** Five digits make four bytes. Nothing, for other text. */
function fromZ85(text: string): Buffer | undefined {
  if (text.length % 5 !== 0) return undefined;
  const bytes = Buffer.alloc((text.length / 5) * 4);
  for (let word = 0; word < bytes.length / 4; word++) {
    const digits = Array.from({ length: 5 }, (_, at) => Z85.indexOf(text.charAt(5 * word + at)));
    const value = digits.reduce((sum, digit) => sum * 85 + digit);
    if (digits.includes(-1) || value >= 2 ** 32) return undefined;
    bytes.writeUInt32BE(value, 4 * word);
  }
  return bytes;
}

/** The name is a folder, if there is one, and then a UUID. */
function locationOf(table: string, name: string): string | undefined {
  const hex = fromZ85(name.slice(-UUID_CHARACTERS))?.toString('hex');
  if (hex?.length !== 32) return undefined;
  const uuid = hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  const folder = name.slice(0, -UUID_CHARACTERS);
  return `${table}/${folder && `${folder}/`}deletion_vector_${uuid}.bin`;
}

export function deletionVector(table: string, file: string, descriptor: VectorDescriptor): DeletionVector {
  const { storageType, pathOrInlineDv: text, offset, sizeInBytes, cardinality } = descriptor;
  const damaged = (): Error => damagedLog(table, `the deletion vector of '${file}' is not valid Z85`);
  if (storageType === 'i') {
    const bytes = fromZ85(text);
    if (!bytes || bytes.length < sizeInBytes) throw damaged();
    return { kind: 'vector', cardinality, bytes: { inline: bytes.toString('base64', 0, sizeInBytes) } };
  }
  if (storageType !== 'u' && storageType !== 'p') {
    throw unsupported(`The deletion vector of '${file}', of the storage type '${storageType.slice(0, 20)}',`);
  }
  const location = storageType === 'p' ? resolvePath(table, text) : locationOf(table, text);
  if (location === undefined) throw damaged();
  const bytes = { location, offset: offset ?? FIRST_OFFSET, length: sizeInBytes + FRAME_BYTES };
  return { kind: 'vector', cardinality, bytes };
}
