import { ThetisError } from '@thetis/errors';
import type { LakeField } from '@thetis/lake';
import { type DataType, formatType, isFloating, isInteger, isText, type Properties, STRING } from '@thetis/types';
import { type JsonTape, WORD } from '../serdes/json-tape';
import { textOf } from '../serdes/json-text';
import { inUtc } from '../values/calendar';
import { type Parse, POINT, trimmed } from '../values/digits';
import { clockForm, dateParser, type MomentForm, momentParser, zonedForm } from '../values/moments';
import { parserOf } from '../values/parser';

const COMMA = 0x2c;
const DATE = /^\d{4}-\d\d?-\d\d?([ T]|$)/;
const INFINITY = /^(-?)Inf$/;

function rewriting(parse: Parse, rewrite: (text: string) => string): Parse {
  return (bytes, start, end, leaf) => {
    const text = Buffer.from(rewrite(bytes.toString('latin1', start, end)), 'latin1');
    return parse(text, 0, text.length, leaf);
  };
}

function holds(bytes: Buffer, start: number, end: number, byte: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === byte) return true;
  return false;
}

/** Spark takes many more forms, such as a year alone. Text that starts as one of them might is not called NULL. */
function certain(parse: Parse, { name, type }: LakeField): Parse {
  return (bytes, start, end, leaf) => {
    if (parse(bytes, start, end, leaf)) return true;
    const text = trimmed(bytes, start, end);
    if (!/^[T+-]?\d/.test(text)) return false;
    throw new ThetisError('invalid-data', `'${name}' is ${formatType(type)}, and cannot hold '${text.slice(0, 60)}'`);
  };
}

function momentForms({ instant }: LakeField, zone: string): MomentForm[] {
  const onClock: MomentForm = (text) => clockForm(/^[\d-]+$/.test(text) ? `${text} 0:0:0` : text);
  if (!instant) return [onClock];
  const inZone: MomentForm = (text) => {
    const clock = onClock(text);
    return clock && { ...clock, seconds: inUtc(clock.seconds, zone) };
  };
  return [zonedForm, inZone];
}

/** A primitive value of Spark's CSV or JSON. */
export function sparkParserOf(field: LakeField, parameters: Properties): Parse {
  const { type } = field;
  // Spark cuts no text as it reads it.
  const parse = parserOf(isText(type) ? { ...field, type: STRING } : field, {
    timestampFormats: undefined,
    isBase64: true,
  });
  if (isInteger(type))
    return (bytes, start, end, leaf) => !holds(bytes, start, end, POINT) && parse(bytes, start, end, leaf);
  if (isFloating(type)) {
    const parseShort = rewriting(parse, (text) => text.replace(INFINITY, '$1Infinity'));
    return (bytes, start, end, leaf) => parse(bytes, start, end, leaf) || parseShort(bytes, start, end, leaf);
  }
  switch (type.kind) {
    case 'decimal': {
      const parseGrouped = rewriting(parse, (text) => text.replaceAll(',', ''));
      return (bytes, start, end, leaf) =>
        (bytes[start] as number) > 0x20 &&
        (bytes[end - 1] as number) > 0x20 &&
        (holds(bytes, start, end, COMMA) ? parseGrouped : parse)(bytes, start, end, leaf);
    }
    case 'date': {
      const parseDate = dateParser(false);
      return certain(
        (bytes, start, end, leaf) => DATE.test(trimmed(bytes, start, end)) && parseDate(bytes, start, end, leaf),
        field,
      );
    }
    case 'datetime':
      return certain(momentParser(momentForms(field, parameters['timezone'] ?? 'UTC'), type.scale), field);
    default:
      return parse;
  }
}

/** Whether a value of JSON has the quotes, or the lack of them, that Spark asks for its type. */
export function sparkJsonTest(type: DataType, tape: JsonTape): (value: number) => boolean {
  const isBare = (value: number): boolean => tape.kind(value) === WORD;
  if (isText(type) || type.kind === 'decimal') return () => true;
  if (isFloating(type)) return (value) => isBare(value) || /^(NaN|-?Infinity)$/.test(textOf(tape, value));
  return isInteger(type) || type.kind === 'boolean' ? isBare : (value) => !isBare(value);
}
