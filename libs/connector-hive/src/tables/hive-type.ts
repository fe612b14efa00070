import type { LakeField } from '@thetis/lake';
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  char,
  type DataType,
  DATE,
  datetime,
  decimal,
  DOUBLE,
  FLOAT,
  INT,
  mapOf,
  MAX_CHAR_LENGTH,
  MAX_DECIMAL_PRECISION,
  MAX_NESTING_DEPTH,
  MAX_TIME_SCALE,
  MAX_VARCHAR_LENGTH,
  SMALLINT,
  STRING,
  structOf,
  TEXTUAL_BYTES,
  TINYINT,
  VARBINARY,
  varchar,
} from '@thetis/types';

const INSTANT = 'timestamp with local time zone';
const DEFAULT_PRECISION = 10;

const PLAIN_TYPES: ReadonlyMap<string, DataType> = new Map([
  ['boolean', BOOLEAN],
  ['tinyint', TINYINT],
  ['smallint', SMALLINT],
  ['int', INT],
  ['integer', INT],
  ['bigint', BIGINT],
  ['float', FLOAT],
  ['double', DOUBLE],
  ['double precision', DOUBLE],
  ['string', STRING],
  ['date', DATE],
  ['timestamp', datetime(MAX_TIME_SCALE)],
  [INSTANT, datetime(MAX_TIME_SCALE)],
]);

const TYPE_NAME = /\s*(timestamp with local time zone|double precision|\w+)/iy;
const SIZES = /\s*\(\s*(\d{1,9})\s*(?:,\s*(\d{1,9})\s*)?\)/y;
const MEMBER_NAME = /\s*(?:`((?:[^`]|``)+)`\s*|([^`:<>,]+)):/y;
const MEMBER_COMMENT = /\s+comment\s*'(?:[^'\\]|\\.)*'/iy;

class Unreadable extends Error {}

/** Spark matches the keys of JSON by a name as it was spelled. */
function named(spelled: string): Pick<LakeField, 'name' | 'storedNames'> {
  const name = spelled.toLowerCase();
  return name === spelled ? { name } : { name, storedNames: [spelled] };
}

const structFrom = (members: readonly LakeField[]): Pick<LakeField, 'type' | 'members'> => ({
  type: structOf(members.map(({ name, type }) => ({ name, type }))),
  members,
});

class TypeParser {
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly binary: DataType,
  ) {}

  whole(name: string): LakeField {
    const field = this.field(name, 0);
    this.expect(/\s*$/y);
    return field;
  }

  private field(name: string, depth: number): LakeField {
    const word = this.expect(TYPE_NAME)[1]?.toLowerCase() ?? '';
    if (!['array', 'map', 'struct', 'uniontype'].includes(word)) {
      return { ...named(name), type: this.primitive(word), ...(word === INSTANT ? { instant: true } : {}) };
    }
    if (depth === MAX_NESTING_DEPTH) throw new Unreadable();
    this.expect(/\s*</y);
    const nested = this.nested(word, depth + 1);
    this.expect(/\s*>/y);
    return { ...named(name), ...nested };
  }

  private nested(word: string, depth: number): Pick<LakeField, 'type' | 'members' | 'union'> {
    if (word === 'array') {
      const element = this.field('element', depth);
      return { type: arrayOf(element.type), members: [element] };
    }
    if (word === 'map') {
      const key = this.field('key', depth);
      this.expect(/\s*,/y);
      const value = this.field('value', depth);
      return { type: mapOf(key.type, value.type), members: [key, value] };
    }
    if (word === 'uniontype') {
      const cases: LakeField[] = [{ name: 'tag', type: TINYINT }];
      do cases.push(this.field(`field${cases.length - 1}`, depth));
      while (this.take(/\s*,/y));
      return { ...structFrom(cases), union: true };
    }
    const members: LakeField[] = [];
    do {
      const [, quoted, bare = ''] = this.expect(MEMBER_NAME);
      members.push(this.field(quoted?.replaceAll('``', '`') ?? bare.trim(), depth));
      this.take(MEMBER_COMMENT);
    } while (this.take(/\s*,/y));
    const names = new Set(members.map(({ name }) => name));
    if (names.size < members.length || names.has('')) throw new Unreadable();
    return structFrom(members);
  }

  private primitive(word: string): DataType {
    const plain = word === 'binary' ? this.binary : PLAIN_TYPES.get(word);
    if (plain) return plain;
    const [, first, second] = this.take(SIZES) ?? [];
    if (word === 'decimal') {
      const [precision, scale] = [Number(first ?? DEFAULT_PRECISION), Number(second ?? 0)];
      if (precision > 0 && precision <= MAX_DECIMAL_PRECISION && scale <= precision) return decimal(precision, scale);
    } else if (second === undefined && (word === 'char' || word === 'varchar')) {
      const length = Number(first ?? Infinity);
      if (word === 'varchar' && length > MAX_VARCHAR_LENGTH) return STRING;
      if (length > 0 && word === 'varchar') return varchar(length);
      if (length > 0 && length <= MAX_CHAR_LENGTH) return char(length);
    }
    throw new Unreadable();
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text) ?? undefined;
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private expect(pattern: RegExp): RegExpExecArray {
    const match = this.take(pattern);
    if (!match) throw new Unreadable();
    return match;
  }
}

/** A column of a type that we lack, or with such a member, is of the type `unsupported`. */
export function fieldOf(column: { readonly name: string; readonly type: string }, mapsVarbinary: boolean): LakeField {
  try {
    return new TypeParser(column.type, mapsVarbinary ? VARBINARY : TEXTUAL_BYTES).whole(column.name);
  } catch (error) {
    if (error instanceof Unreadable) return { ...named(column.name), type: { kind: 'unsupported', name: column.type } };
    throw error;
  }
}
