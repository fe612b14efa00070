import { ThetisError } from '@thetis/errors';
import type { LakeField } from '@thetis/lake';
import type { Properties } from '@thetis/types';
import { flagOf, SERDE } from '../parameters';
import { ESCAPED_STRING, type JsonTape } from './json-tape';
import { textOf } from './json-text';
import { standsAt } from './separators';

const MOST_KNOWN_PLACES = 4096;

export const isOpenX = (parameters: Properties): boolean => parameters[SERDE]?.startsWith('org.openx.') ?? false;

/** Gives the indexes of the fields that a key fills. */
type Naming = (key: string) => readonly number[];

/** `keyOf` gets a name in lower case. */
function indexesBy(fields: readonly LakeField[], keyOf: (name: string) => string): Map<string, number[]> {
  const indexes = new Map<string, number[]>();
  fields.forEach(({ name, storedNames = [name] }, index) => {
    for (const key of storedNames.map((stored) => keyOf(stored.toLowerCase())))
      indexes.set(key, [...(indexes.get(key) ?? []), index]);
  });
  return indexes;
}

function hiveNaming(parameters: Properties, fields: readonly LakeField[]): Naming {
  const byName = indexesBy(fields, (name) => name);
  const ignoresOthers = flagOf(parameters, 'text.ignore.extra.fields', true);
  return (key) => {
    // Hive writes these in place of names.
    const position = Number(/^_col(\d+)$/.exec(key)?.[1]);
    const indexes = byName.get(key.toLowerCase()) ?? (position < fields.length ? [position] : undefined);
    if (indexes || ignoresOthers) return indexes ?? [];
    throw new ThetisError('invalid-data', `The key '${key}' is no column, and 'text.ignore.extra.fields' is false`);
  };
}

function openXNaming(parameters: Properties, fields: readonly LakeField[]): Naming {
  const ignoresCase = flagOf(parameters, 'case.insensitive', true);
  const hasDots = flagOf(parameters, 'dots.in.keys');
  const folded = (key: string): string => (ignoresCase ? key.toLowerCase() : key);
  const mappings = new Map(Object.entries(parameters).map(([name, key]) => [name.toLowerCase(), key]));
  const keyOf = (name: string): string => folded(mappings.get(`mapping.${name}`) ?? name);
  const byKey = indexesBy(fields, keyOf);
  return (key) => byKey.get(folded(key)) ?? (hasDots ? byKey.get(folded(key).replaceAll('.', '_')) : undefined) ?? [];
}

function sparkNaming(_: Properties, fields: readonly LakeField[]): Naming {
  const byName = new Map(fields.map(({ name, storedNames }, index) => [storedNames?.[0] ?? name, [index]]));
  return (key) => byName.get(key) ?? [];
}

/** Finds the fields of a row or a struct among an object's keys. */
export class JsonKeys {
  private readonly naming: Naming;
  /** Lines mostly have the same keys in the same order, and then no key becomes a string. */
  private readonly lastSeen: { readonly key: Buffer; readonly indexes: readonly number[] }[] = [];

  constructor(parameters: Properties, fields: readonly LakeField[], isSpark: boolean) {
    this.naming = (isSpark ? sparkNaming : isOpenX(parameters) ? openXNaming : hiveNaming)(parameters, fields);
  }

  /** `place` counts the keys before it in its object. */
  indexesOf(tape: JsonTape, key: number, place: number): readonly number[] {
    const start = tape.start(key);
    const end = tape.end(key);
    const seen = this.lastSeen[place];
    if (seen?.key.length === end - start && standsAt(tape.bytes, start, end, seen.key)) return seen.indexes;
    const text = textOf(tape, key);
    const indexes = this.naming(text);
    if (place < MOST_KNOWN_PLACES && end - start < 256 && tape.kind(key) !== ESCAPED_STRING)
      this.lastSeen[place] = { key: Buffer.from(text), indexes };
    return indexes;
  }
}
