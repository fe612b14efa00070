import type { DataType } from '@thetis/types';

/** The template of a cast that exists, with `$0` for the value. */
export type SpellCast = (from: DataType, to: DataType) => string;

/**
 * How a group of types meets the others. It is asked about two different types, neither of them that of NULL, of which
 * it owns at least one. The last parameter of each method answers the same question for any types, such as members.
 */
export interface Conversion {
  owns(type: DataType): boolean;
  allows(from: DataType, to: DataType, canCast: (from: DataType, to: DataType) => boolean): boolean;
  /** The template of a cast that it allows. A cast to `STRING` gives what a client reads. */
  spell(from: DataType, to: DataType, spellCast: SpellCast): string;
  /** The type of a CASE that has both, if there is one. */
  common(a: DataType, b: DataType, commonType: (types: readonly DataType[]) => DataType): DataType | undefined;
  /** The type in which the two are compared, if that is not their common type. */
  compared?(a: DataType, b: DataType, comparisonType: (types: readonly DataType[]) => DataType): DataType | undefined;
}
