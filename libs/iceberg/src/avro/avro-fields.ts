import type { AvroRecord, AvroValue } from './avro-decoder';

/** Checks and converts a value that is not null. */
export type As<Result> = (value: AvroValue) => Result;

function mistyped(expected: string): never {
  throw new Error(`a field does not hold ${expected}`);
}

export const asLong: As<bigint> = (value) =>
  typeof value === 'number' || typeof value === 'bigint' ? BigInt(value) : mistyped('an integer');
export const asNumber: As<number> = (value) => (typeof value === 'number' ? value : Number(asLong(value)));
export const asText: As<string> = (value) => (typeof value === 'string' ? value : mistyped('text'));
export const asBoolean: As<boolean> = (value) => (typeof value === 'boolean' ? value : mistyped('a boolean'));
export const asBytes: As<Uint8Array> = (value) => (value instanceof Uint8Array ? value : mistyped('bytes'));
export const asRecord: As<AvroRecord> = (value) => (value instanceof Map ? value : mistyped('a record'));

export function asList<Item>(item: As<Item>): As<Item[]> {
  return (value) => (Array.isArray(value) ? value.map(item) : mistyped('a list'));
}

export function asChoice<Name>(names: readonly Name[]): As<Name> {
  return (value) => names[asNumber(value)] ?? mistyped(`a number from 0 to ${names.length - 1}`);
}

/** Iceberg writes a map whose keys are not text as a list of pairs. */
export function asIdMap<Item>(item: As<Item>): As<Map<number, Item>> {
  const pairs = asList((pair): [number, Item] => {
    const [key = null, value = null] = asRecord(pair).values();
    return [asNumber(key), item(value)];
  });
  return (value) => new Map(pairs(value));
}

/** Fields are found by id. The name serves for the earliest writers, which gave none. */
export function optional<Result>(record: AvroRecord, id: number, name: string, as: As<Result>): Result | undefined {
  const value = record.get(id) ?? record.get(name) ?? null;
  return value === null ? undefined : as(value);
}

export function required<Result>(record: AvroRecord, id: number, name: string, as: As<Result>): Result {
  const value = optional(record, id, name, as);
  if (value === undefined) throw new Error(`a row lacks ${name}`);
  return value;
}
