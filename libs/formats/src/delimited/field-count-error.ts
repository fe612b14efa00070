import { ThetisError } from '@thetis/errors';

const QUOTE = 0x22;
const EXCERPT_BYTES = 120;
const USUAL_SEPARATORS = [',', '\t', '|', ';', '\x01'];

interface Mismatch {
  readonly lineNumber: number;
  readonly line: Buffer;
  readonly separator: Buffer;
  readonly found: number;
  readonly expected: number;
}

export function fieldCountError(mismatch: Mismatch): ThetisError {
  const { lineNumber, line, separator, found, expected } = mismatch;
  const counts = `has ${counted(found, 'field')} separated by '${spell(separator)}'`;
  const start = line
    .toString('utf8', 0, EXCERPT_BYTES)
    .replaceAll(/\p{Cc}/gu, (control) => spell(Buffer.from(control)));
  const excerpt = line.length > EXCERPT_BYTES ? `${start}...` : start;
  return new ThetisError(
    'invalid-data',
    `Line ${lineNumber} ${counts}, but the table has ${counted(expected, 'column')}${likelyCause(mismatch)}: ${excerpt}`,
  );
}

function likelyCause({ line, separator, found, expected }: Mismatch): string {
  if (found === expected + 1 && line.subarray(-separator.length).equals(separator)) {
    return ' (the separator at its end starts one more field; remove it)';
  }
  if (found > expected && line.includes('\r')) return String.raw` (if lines end in \r, set line_delimiter)`;
  if (found > expected && line.includes('"')) return ' (quotes do not protect a separator)';
  if (found < expected && line.filter((byte) => byte === QUOTE).length % 2 === 1) {
    return ' (quotes do not protect a line break)';
  }
  const text = line.toString('latin1');
  const fitting = USUAL_SEPARATORS.find((candidate) => text.split(candidate, expected + 1).length === expected);
  return found === 1 && fitting !== undefined ? ` (try column_separator '${spell(Buffer.from(fitting))}')` : '';
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** As it would be given in a header. */
function spell(separator: Buffer): string {
  const spellByte = (byte: number): string =>
    byte > 0x20 && byte < 0x7f ? String.fromCharCode(byte) : `\\x${byte.toString(16).padStart(2, '0')}`;
  return Array.from(separator, spellByte).join('').replaceAll('\\x09', '\\t');
}
