import type { FunctionDefinition } from './definition';
import { AGGREGATES } from './families/aggregate';
import { ARITHMETIC } from './families/arithmetic';
import { BITMAPS } from './families/bitmap';
import { BITMAP_AGGREGATES } from './families/bitmap-aggregate';
import { CONDITIONAL } from './families/conditional';
import { DATE_ARITHMETIC } from './families/date-arithmetic';
import { DATE_FORMATS } from './families/date-format';
import { DATE_PARTS } from './families/date-parts';
import { ENCODINGS } from './families/encoding';
import { HLLS } from './families/hll';
import { MATH } from './families/math';
import { PATTERNS } from './families/pattern';
import { ROUNDING } from './families/rounding';
import { SESSION } from './families/session';
import { STRINGS } from './families/string';
import { TIME_ZONES } from './families/time-zone';
import { WINDOWS } from './families/window';

/** Every function, under the headings of the manual. */
export const FAMILIES: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  Arithmetic: ARITHMETIC,
  Conditional: CONDITIONAL,
  Mathematics: MATH,
  Rounding: ROUNDING,
  Strings: [...STRINGS, ...ENCODINGS],
  Patterns: PATTERNS,
  'Parts of dates': DATE_PARTS,
  'Date arithmetic': DATE_ARITHMETIC,
  'Date formats': DATE_FORMATS,
  'The clock and time zones': TIME_ZONES,
  Session: SESSION,
  Aggregates: AGGREGATES,
  Windows: WINDOWS,
  Bitmaps: BITMAPS,
  'Bitmap aggregates': BITMAP_AGGREGATES,
  HyperLogLog: HLLS,
};

const BY_NAME = new Map(
  Object.values(FAMILIES)
    .flat()
    .flatMap((definition) => definition.names.map((name) => [name, definition] as const)),
);

export const definitionOf = (name: string): FunctionDefinition | undefined => BY_NAME.get(name);

export const functionKind = (name: string): FunctionDefinition['kind'] | undefined => BY_NAME.get(name)?.kind;

export const functionNames = (): string[] => [...BY_NAME.keys()].sort();
