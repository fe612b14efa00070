import { isUtf8 } from 'node:buffer';
import { isNested, isText, type Properties } from '@thetis/types';
import type { Column, ReadLine, ReadValue } from '../columns/column';
import { flagOf } from '../parameters';
import type { Parse } from '../values/digits';
import { identityOf, parserOf, type ValueRules } from '../values/parser';
import { Scratch } from './scratch';
import { escapeOf, findSeparator, isMultiDelimited, NO_ESCAPE, separatorsOf, standsAt } from './separators';

const [SMALL_N, SMALL_R, LINE_FEED, CARRIAGE_RETURN] = [0x6e, 0x72, 0x0a, 0x0d];

/** Only text loses its escapes. */
function unescaping(parse: Parse, escape: number): Parse {
  const scratch = new Scratch();
  return (bytes, start, end, leaf) => {
    const plain = scratch.of(end - start);
    let size = 0;
    for (let at = start; at < end; at++) {
      let byte = bytes[at] as number;
      if (byte === escape && at + 1 < end) {
        byte = bytes[++at] as number;
        if (byte === SMALL_N) byte = LINE_FEED;
        else if (byte === SMALL_R) byte = CARRIAGE_RETURN;
      }
      plain[size++] = byte;
    }
    return parse(plain, 0, size, leaf);
  };
}

/** Makes the readers of values. A `level` is the index of the separator that parts a value's members. */
class Delimited {
  private readonly escape: number;
  private readonly nullText: Buffer;
  private readonly lastTakesRest: boolean;
  private readonly rules: ValueRules;

  constructor(
    private readonly parameters: Properties,
    private readonly separators: readonly Buffer[],
  ) {
    this.escape = escapeOf(parameters);
    this.nullText = Buffer.from(parameters['serialization.null.format'] ?? String.raw`\N`);
    this.lastTakesRest = flagOf(parameters, 'serialization.last.column.takes.rest');
    this.rules = {
      timestampFormats: parameters['timestamp.formats'],
      isBase64: flagOf(parameters, 'hive.serialization.decode.binary.as.base64', true),
      hasShortBooleans: flagOf(parameters, 'hive.lazysimple.extended_boolean_literal'),
    };
  }

  /** Of a row or a struct. Fields that the text lacks are NULL, and what follows the last is left out. */
  fields(columns: readonly (Column | undefined)[], level: number): ReadValue {
    const separator = this.separator(level);
    const isMulti = level === 0 && isMultiDelimited(this.parameters);
    const escape = isMulti ? NO_ESCAPE : this.escape;
    const endless = this.lastTakesRest && !isMulti ? columns.length - 1 : -1;
    const readers = columns.map((column) => column && this.value(column, level + 1));
    const count = columns.findLastIndex((column) => column !== undefined) + 1;
    return (bytes, start, end, repetition) => {
      for (let index = 0, from = start; index < count; index++) {
        if (from > end) {
          columns[index]?.addNull(repetition);
          continue;
        }
        const to = index === endless ? end : findSeparator(bytes, from, end, separator, escape);
        readers[index]?.(bytes, from, to, repetition);
        from = to + separator.length;
      }
    };
  }

  private separator(level: number): Buffer {
    return this.separators[level] as Buffer;
  }

  private isNull(bytes: Buffer, start: number, end: number): boolean {
    return end - start === this.nullText.length && standsAt(bytes, start, end, this.nullText);
  }

  private parser({ field }: Column): Parse {
    const parse = parserOf(field, this.rules);
    return this.escape !== NO_ESCAPE && isText(field.type) ? unescaping(parse, this.escape) : parse;
  }

  private value(column: Column, level: number): ReadValue {
    const { type } = column.field;
    if (!isNested(type)) {
      const [parse, leaf] = [this.parser(column), column.leaf];
      return (bytes, start, end, repetition) => {
        if (!this.isNull(bytes, start, end) && parse(bytes, start, end, leaf)) column.addPresent(repetition);
        else column.addNull(repetition);
      };
    }
    const read = type.kind === 'struct' ? this.fields(column.members, level) : this[type.kind](column, level);
    return (bytes, start, end, repetition) => {
      if (this.isNull(bytes, start, end)) column.addNull(repetition);
      else if (start === end && type.kind !== 'struct') column.addPresent(repetition);
      else read(bytes, start, end, repetition);
    };
  }

  private array(column: Column, level: number): ReadValue {
    const separator = this.separator(level);
    const readElement = this.value(column.member(0), level + 1);
    return (bytes, start, end, repetition) => {
      for (let from = start; from <= end;) {
        const to = findSeparator(bytes, from, end, separator, this.escape);
        readElement(bytes, from, to, from === start ? repetition : column.further);
        from = to + separator.length;
      }
    };
  }

  /** An entry whose key is NULL, or is that of an earlier one, is left out. */
  private map(column: Column, level: number): ReadValue {
    const [separator, keySeparator] = [this.separator(level), this.separator(level + 1)];
    const [key, value] = [column.member(0), column.member(1)];
    const [parseKey, readKey, readValue] = [this.parser(key), this.value(key, level), this.value(value, level + 2)];
    const seen = new Set<string>();
    return (bytes, start, end, repetition) => {
      seen.clear();
      for (let from = start, to = start; from <= end; from = to + separator.length) {
        to = findSeparator(bytes, from, end, separator, this.escape);
        const keyEnd = findSeparator(bytes, from, to, keySeparator, this.escape);
        const identity = this.isNull(bytes, from, keyEnd)
          ? undefined
          : identityOf(parseKey, bytes, from, keyEnd, key.leaf);
        if (identity === undefined || seen.has(identity)) continue;
        const entry = seen.size === 0 ? repetition : column.further;
        seen.add(identity);
        readKey(bytes, from, keyEnd, entry);
        if (keyEnd === to) value.addNull(entry);
        else readValue(bytes, keyEnd + keySeparator.length, to, entry);
      }
      if (seen.size === 0) column.addPresent(repetition);
    };
  }
}

/** `LazySimpleSerDe` and `MultiDelimitSerDe`. `columns` has a gap for each field that is not wanted. */
export function lazySimpleReader(parameters: Properties, columns: readonly (Column | undefined)[]): ReadLine {
  const separators = separatorsOf(parameters, 'utf8');
  const read = new Delimited(parameters, separators).fields(columns, 0);
  if (separators.flatMap((separator) => [...separator]).every((byte) => byte < 0x80))
    return (bytes, start, end) => read(bytes, start, end, 0);
  const readBare = new Delimited(parameters, separatorsOf(parameters, 'latin1')).fields(columns, 0);
  return (bytes, start, end) => (isUtf8(bytes.subarray(start, end)) ? read : readBare)(bytes, start, end, 0);
}
