import { ThetisError } from '@thetis/errors';
import type { LakeField } from '@thetis/lake';
import { formatType, isNested, isText, type Properties } from '@thetis/types';
import type { Column, ReadLine } from '../columns/column';
import { flagOf, invalidParameter } from '../parameters';
import { sparkJsonTest, sparkParserOf } from '../spark/values';
import { type Parse, trimmed } from '../values/digits';
import { identityOf, parserOf, type ValueRules } from '../values/parser';
import { isWord } from '../values/strings';
import { isOpenX, JsonKeys } from './json-keys';
import { ARRAY, JsonTape, Malformed, NULL, OBJECT, STRING } from './json-tape';
import { isVerbatim, textOf } from './json-text';

/** Adds a value of the tape's, or NULL for `MISSING`. */
type ReadJson = (value: number, repetition: number) => void;

const MISSING = -1;
const SHOWN_CHARACTERS = 60;

/** Every SerDe takes any other word for false. */
const parseBoolean: Parse = (bytes, start, end, leaf) => {
  const isTrue = isWord(bytes, start, end, 'true');
  leaf.boolean(isTrue || (!isWord(bytes, start, end, 'false') && /^-?[1-9]\d*$/.test(trimmed(bytes, start, end))));
  return true;
};

class JsonValues {
  readonly tape: JsonTape;
  private readonly isOpenX: boolean;
  private readonly rules: ValueRules;

  constructor(
    private readonly parameters: Properties,
    private readonly isSpark: boolean,
  ) {
    this.isOpenX = isOpenX(parameters);
    this.tape = new JsonTape(this.isOpenX);
    const binary = parameters['json.binary.format']?.toLowerCase() ?? 'base64';
    if (binary !== 'base64' && binary !== 'rawstring')
      throw invalidParameter(parameters, 'json.binary.format', 'base64 or rawstring');
    const timestampFormats = parameters['timestamp.formats'];
    this.rules = { timestampFormats, isBase64: binary === 'base64', hasExponents: true, hasEpochs: this.isOpenX };
  }

  /** Of a row or a struct: an object's values by their keys, of which the last counts, or an array's in order. */
  fields(fields: readonly LakeField[], columns: readonly (Column | undefined)[]): ReadJson {
    const { tape } = this;
    const keys = new JsonKeys(this.parameters, fields, this.isSpark);
    const readers = columns.flatMap((column, index) => (column ? { index, read: this.value(column) } : []));
    const found = new Int32Array(fields.length);
    return (value, repetition) => {
      found.fill(MISSING);
      const end = value === MISSING ? 0 : tape.next(value);
      for (let member = tape.first(value), place = 0; member < end; member = tape.next(member), place++) {
        if (tape.kind(value) === ARRAY) {
          if (place < found.length) found[place] = member;
          continue;
        }
        const indexes = keys.indexesOf(tape, member, place);
        member = tape.next(member);
        for (const index of indexes) found[index] = member;
      }
      for (const { index, read } of readers) read(found[index] as number, repetition);
    };
  }

  /** What does not fit its column fails in Hive, but for a decimal. */
  private refuse(column: Column, value: number): void {
    const { type } = column.field;
    if (type.kind === 'decimal' || flagOf(this.parameters, 'use.null.for.invalid.data')) return;
    const text = textOf(this.tape, value).slice(0, SHOWN_CHARACTERS);
    throw new ThetisError('invalid-data', `'${column.path}' is ${formatType(type)}, and cannot hold '${text}'`);
  }

  private parser({ field }: Column): Parse {
    if (this.isSpark) return sparkParserOf(field, this.parameters);
    return field.type.kind === 'boolean' ? parseBoolean : parserOf(field, this.rules);
  }

  private value(column: Column): ReadJson {
    const { tape } = this;
    const read = isNested(column.field.type) ? this.nested(column) : this.primitive(column);
    return (value, repetition) => {
      const isNull = value === MISSING || tape.kind(value) === NULL;
      if (!isNull && read(value, repetition)) return;
      if (!isNull) this.refuse(column, value);
      column.addNull(repetition);
    };
  }

  private primitive(column: Column): (value: number, repetition: number) => boolean {
    const [{ tape }, { leaf }, parse] = [this, column, this.parser(column)];
    const takesAny = isText(column.field.type);
    const fits = this.isSpark ? sparkJsonTest(column.field.type, tape) : undefined;
    return (value, repetition) => {
      const kind = tape.kind(value);
      if (fits && !fits(value)) return false;
      if (isVerbatim(kind)) {
        if (!parse(tape.bytes, tape.start(value), tape.end(value), leaf)) return false;
      } else {
        if (!takesAny && (kind === OBJECT || kind === ARRAY)) return false;
        const isAsWritten = this.isSpark && (kind === OBJECT || kind === ARRAY);
        const text = isAsWritten
          ? tape.bytes.subarray(tape.start(value), tape.end(value))
          : Buffer.from(textOf(tape, value));
        if (!parse(text, 0, text.length, leaf)) return false;
      }
      column.addPresent(repetition);
      return true;
    };
  }

  /** OpenX takes an empty string for NULL, a lone value for an array of one, and an array for a struct. */
  private nested(column: Column): (value: number, repetition: number) => boolean {
    const { tape, isOpenX } = this;
    const { kind } = column.field.type;
    const fields = column.members.map(({ field }) => field);
    const read =
      kind === 'struct' ? this.fields(fields, column.members) : kind === 'map' ? this.map(column) : this.array(column);
    const usual = kind === 'array' ? ARRAY : OBJECT;
    return (value, repetition) => {
      const given = tape.kind(value);
      if (isOpenX && given === STRING && textOf(tape, value).trim() === '') column.addNull(repetition);
      else if (given === usual || (isOpenX && (kind === 'array' || (kind === 'struct' && given === ARRAY))))
        read(value, repetition);
      else return false;
      return true;
    };
  }

  private array(column: Column): ReadJson {
    const { tape } = this;
    const readElement = this.value(column.member(0));
    return (value, repetition) => {
      const first = tape.kind(value) === ARRAY ? tape.first(value) : value;
      if (first === tape.next(value)) column.addPresent(repetition);
      for (let member = first; member < tape.next(value); member = tape.next(member))
        readElement(member, member === first ? repetition : column.further);
    };
  }

  /** Of two entries with one key, the later gives the value. */
  private map(column: Column): ReadJson {
    const { tape } = this;
    const key = column.member(0);
    const [parseKey, readValue] = [this.parser(key), this.value(column.member(1))];
    const foldsKeys = this.isOpenX && flagOf(this.parameters, 'case.insensitive', true);
    const entries = new Map<string, number>();
    return (value, repetition) => {
      entries.clear();
      for (let member = tape.first(value); member < tape.next(value); member = tape.next(tape.next(member))) {
        const text = Buffer.from(foldsKeys ? textOf(tape, member).toLowerCase() : textOf(tape, member));
        const identity = identityOf(parseKey, text, 0, text.length, key.leaf);
        if (identity === undefined) this.refuse(key, member);
        else entries.set(identity, tape.next(member));
      }
      if (entries.size === 0) column.addPresent(repetition);
      let entry = repetition;
      for (const [identity, member] of entries) {
        const at = key.leaf.extend(identity.length);
        key.leaf.values.write(identity, at, 'latin1');
        key.addPresent(entry);
        readValue(member, entry);
        entry = column.further;
      }
    };
  }
}

/** HCatalog's, Hive's and OpenX's `JsonSerDe`. `columns` has a gap for each field that is not wanted. */
export function jsonReader(
  parameters: Properties,
  columns: readonly (Column | undefined)[],
  fields: readonly LakeField[],
  isSpark = false,
): ReadLine {
  const values = new JsonValues(parameters, isSpark);
  const { tape } = values;
  const read = values.fields(fields, columns);
  const isLenient = isOpenX(parameters);
  const ignoresMalformed = isLenient && flagOf(parameters, 'ignore.malformed.json');
  const takesEmpty = flagOf(parameters, 'text.null.empty.line');

  function rowOf(bytes: Buffer, start: number, end: number): number {
    let at = start;
    while (at < end && (bytes[at] as number) <= 0x20) at++;
    const first = at < end ? String.fromCharCode(bytes[at] as number) : '';
    if (first === '{' || (isLenient && first === '[')) return tape.scan(bytes, start, end);
    if (isLenient || (takesEmpty && start === end) || isWord(bytes, at, end, 'null')) return MISSING;
    if (first === '') throw new ThetisError('invalid-data', "It is empty, and 'text.null.empty.line' is not true");
    throw new Malformed('expected an object', at - start + 1);
  }

  return (bytes, start, end) => {
    let row = MISSING;
    try {
      row = rowOf(bytes, start, end);
    } catch (error) {
      if (!(ignoresMalformed && error instanceof Malformed)) throw error;
    }
    read(row, 0);
  };
}
