import { ThetisError, unsupported } from '@thetis/errors';
import { isNested, type Properties } from '@thetis/types';
import type { Column, ReadLine } from '../columns/column';
import { parserOf } from '../values/parser';
import { Scratch } from './scratch';
import { standsAt } from './separators';

/** As Java's `Character.isWhitespace` has it. */
// eslint-disable-next-line no-control-regex
const BLANK = /^[\t-\r\x1c- \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]+$/;

function marksOf(parameters: Properties): Record<'separator' | 'quote' | 'escape', Buffer> {
  const markOf = (name: string, otherwise: string): string => [...(parameters[name] ?? '')][0] ?? otherwise;
  const [separator, quote, named] = [markOf('separatorChar', ','), markOf('quoteChar', '"'), markOf('escapeChar', '"')];
  // A double quote is the default for writing, and the SerDe takes it to mean the default for reading.
  const escape = named === '"' ? '\\' : named;
  if (separator === quote || separator === escape || (quote === escape && quote !== '\0'))
    throw new ThetisError('invalid-argument', "The table's separatorChar, quoteChar and escapeChar must all differ");
  return { separator: Buffer.from(separator), quote: Buffer.from(quote), escape: Buffer.from(escape) };
}

/** From the end, so that a field of many quotes is not read anew for each. */
function isBlank(field: Buffer, size: number): boolean {
  let at = size;
  while (at > 0 && ((field[at - 1] as number) <= 0x20 || (field[at - 1] as number) >= 0x80)) at--;
  return at === 0 && BLANK.test(field.toString('utf8', 0, size));
}

/** Whether three of Java's characters stand before `at`. */
const isPastThird = (bytes: Buffer, start: number, at: number): boolean =>
  at - start > 6 || bytes.toString('utf8', start, at).length > 2;

/**
 * `OpenCSVSerde`, with the ways of opencsv 2.3: an escape that protects nothing is dropped, a quote within a field stays
 * and still opens a quotation, and a field whose quotation is open at the end of the line is NULL.
 */
export function openCsvReader(parameters: Properties, columns: readonly (Column | undefined)[]): ReadLine {
  const { separator, quote, escape } = marksOf(parameters);
  const rules = { timestampFormats: parameters['timestamp.formats'], isBase64: true, hasEpochs: true };
  const parsers = columns.map((column) => {
    if (column && isNested(column.field.type)) throw unsupported(`The nested column '${column.path}' in OpenCSVSerde`);
    return column && parserOf(column.field, rules);
  });
  const count = columns.findLastIndex((column) => column !== undefined) + 1;
  const mayBeMark = new Uint8Array(256);
  for (const [first = 0] of [separator, quote, escape]) mayBeMark[first] = 1;
  const scratch = new Scratch();

  function add(index: number, field: Buffer, size: number): void {
    const column = columns[index];
    if (column && parsers[index]?.(field, 0, size, column.leaf)) column.addPresent(0);
    else column?.addNull(0);
  }

  return (bytes, start, end) => {
    const field = scratch.of(end - start);
    let index = 0;
    let size = 0;
    let isQuoted = false;
    let isInField = false;
    for (let at = start; at < end && index < count;) {
      const isMark = mayBeMark[bytes[at] as number] === 1;
      let kept: Buffer | undefined;
      if (isMark && standsAt(bytes, at, end, escape)) {
        at += escape.length;
        if (!isQuoted && !isInField) continue;
        if (standsAt(bytes, at, end, quote)) kept = quote;
        else if (standsAt(bytes, at, end, escape)) kept = escape;
        at += kept?.length ?? 0;
      } else if (isMark && standsAt(bytes, at, end, quote)) {
        const next = at + quote.length;
        if ((isQuoted || isInField) && standsAt(bytes, next, end, quote)) {
          kept = quote;
          at = next + quote.length;
        } else {
          const isWithin =
            at > start &&
            next < end &&
            !standsAt(bytes, at - separator.length, at, separator) &&
            !standsAt(bytes, next, end, separator) &&
            isPastThird(bytes, start, at);
          if (isWithin && isBlank(field, size)) size = 0;
          else if (isWithin) kept = quote;
          isQuoted = !isQuoted;
          at = next;
        }
        isInField = !isInField;
      } else if (isMark && !isQuoted && standsAt(bytes, at, end, separator)) {
        add(index++, field, size);
        size = 0;
        isInField = false;
        at += separator.length;
      } else {
        field[size++] = bytes[at++] as number;
        isInField = true;
      }
      if (kept) for (const byte of kept) field[size++] = byte;
    }
    if (index < count && !isQuoted && end > start) add(index++, field, size);
    while (index < count) columns[index++]?.addNull(0);
  };
}
