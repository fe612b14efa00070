import type { Properties } from '@thetis/types';
import { characterOf, invalidParameter, SERDE } from '../parameters';

export const NO_ESCAPE = -1;

/** The control characters that part the fourth level and those below. */
const DEEPER = [4, 5, 6, 7, 8, 11, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 28, 29, 30, 31];

export const isMultiDelimited = (parameters: Properties): boolean =>
  parameters[SERDE]?.endsWith('.MultiDelimitSerDe') ?? false;

/**
 * For each level of nesting, from the row's own. Hive writes a character beyond ASCII as one byte, which is `latin1`
 * here, and other programs write it as the text around it.
 */
export function separatorsOf(parameters: Properties, encoding: 'utf8' | 'latin1'): Buffer[] {
  const field = parameters['field.delim'];
  if (isMultiDelimited(parameters) && !field) throw invalidParameter(parameters, 'field.delim', 'set');
  return [
    isMultiDelimited(parameters)
      ? Buffer.from(field ?? '')
      : Buffer.from(characterOf(field ?? parameters['serialization.format'], '\x01'), encoding),
    // Hive misspelled it until version 3.
    Buffer.from(characterOf(parameters['collection.delim'] ?? parameters['colelction.delim'], '\x02'), encoding),
    Buffer.from(characterOf(parameters['mapkey.delim'], '\x03'), encoding),
    ...DEEPER.map((byte) => Buffer.of(byte)),
  ];
}

export function escapeOf(parameters: Properties): number {
  const text = parameters['escape.delim'];
  if (text === undefined) return NO_ESCAPE;
  const escape = characterOf(text, '\\').charCodeAt(0);
  if (escape >= 0x80) throw invalidParameter(parameters, 'escape.delim', 'an ASCII character');
  return escape;
}

export function standsAt(bytes: Buffer, at: number, end: number, mark: Buffer): boolean {
  if (at + mark.length > end) return false;
  for (let index = 0; index < mark.length; index++) if (bytes[at + index] !== mark[index]) return false;
  return true;
}

/** The first separator that no escape protects, or else `end`. */
export function findSeparator(bytes: Buffer, start: number, end: number, separator: Buffer, escape: number): number {
  const first = separator[0];
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte === first && (separator.length === 1 || standsAt(bytes, at, end, separator))) return at;
    if (byte === escape) at++;
  }
  return end;
}
