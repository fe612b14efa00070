import { ThetisError, unsupported } from '@thetis/errors';
import { isNested, type Properties } from '@thetis/types';
import type { Column, ReadLine } from '../columns/column';
import { Scratch } from '../serdes/scratch';
import { findSeparator, NO_ESCAPE, standsAt } from '../serdes/separators';
import { sparkParserOf } from './values';

/** Spark would make some text of such a field, or rows of its halves, and none of them what was meant. */
function unclosed(index: number): ThetisError {
  const causes = "it holds a line break, or the table's option 'escape' is not that of its files";
  return new ThetisError('invalid-data', `The quotes of field ${index + 1} do not close at its end: ${causes}`);
}

/** Spark's CSV. Only a field that starts with a quote is quoted, and only there does an escape count. */
export function sparkCsvReader(parameters: Properties, columns: readonly (Column | undefined)[]): ReadLine {
  const separator = Buffer.from((parameters['sep'] ?? ',').replace('\\t', '\t'));
  const quote = (parameters['quote'] ?? '"').charCodeAt(0);
  const escape = (parameters['escape'] ?? '\\').charCodeAt(0);
  const nullText = Buffer.from(parameters['nullvalue'] ?? '');
  const parsers = columns.map((column) => {
    if (column && (isNested(column.field.type) || column.field.type.kind === 'varbinary'))
      throw unsupported(`The binary or nested column '${column.path}' in Spark's CSV`);
    return column && sparkParserOf(column.field, parameters);
  });
  const count = columns.findLastIndex((column) => column !== undefined) + 1;
  const scratch = new Scratch();

  function add(index: number, bytes: Buffer, start: number, end: number): void {
    const column = columns[index];
    const isNull = end - start === nullText.length && standsAt(bytes, start, end, nullText);
    if (column && !isNull && parsers[index]?.(bytes, start, end, column.leaf)) column.addPresent(0);
    else column?.addNull(0);
  }

  /** Gives the field's end. */
  function addQuoted(index: number, bytes: Buffer, start: number, end: number): number {
    const field = scratch.of(end - start);
    for (let at = start + 1, size = 0; at < end; at++) {
      if (bytes[at] === escape && at + 1 < end && (bytes[at + 1] === quote || bytes[at + 1] === escape)) {
        at++;
      } else if (bytes[at] === quote) {
        if (at + 1 < end && !standsAt(bytes, at + 1, end, separator)) break;
        add(index, field, 0, size);
        return at + 1;
      }
      field[size++] = bytes[at] as number;
    }
    throw unclosed(index);
  }

  return (bytes, start, end) => {
    for (let index = 0, from = start; index < count; index++) {
      const isQuoted = from < end && bytes[from] === quote;
      const to = isQuoted ? addQuoted(index, bytes, from, end) : findSeparator(bytes, from, end, separator, NO_ESCAPE);
      if (from >= to) columns[index]?.addNull(0);
      else if (!isQuoted) add(index, bytes, from, to);
      from = to + separator.length;
    }
  };
}
