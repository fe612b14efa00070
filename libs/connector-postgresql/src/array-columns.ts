import type { SourceColumn } from '@thetis/connector-sql';
import { arrayOf, type DataType, isText, MAX_NESTING_DEPTH, nestingDepth, STRING } from '@thetis/types';
import { clockIn } from './date-columns';
import { mapType } from './type-mapping';

/** The types whose cast to text gives what Thetis reads. An array of any other stays text as a whole. */
const ELEMENTS = new Set([
  ...['bool', 'int2', 'int4', 'int8', 'oid', 'float4', 'float8', 'numeric', 'date', 'timestamp', 'timestamptz'],
  ...['text', 'varchar', 'bpchar', 'name', 'citext', 'enum', 'uuid', 'json', 'jsonb', 'time', 'interval'],
]);

/** `declared` counts the dimensions, and is 0 where they are not recorded, as for a view. */
export function mapArrayType(element: string, modifier: number, declared: number): DataType {
  const member = ELEMENTS.has(element) ? mapType(element, modifier) : undefined;
  if (!member || declared > (element === 'timestamptz' ? 1 : MAX_NESTING_DEPTH)) return STRING;
  let type = arrayOf(isText(member) ? STRING : member);
  for (let depth = 1; depth < declared; depth++) type = arrayOf(type);
  return type;
}

/**
 * Reads an array as JSON of its members' texts. PostgreSQL does not hold a value to the declared dimensions, so one
 * with others comes in its own form, which is no array to Thetis and fails the scan.
 */
export function arrayColumn(name: string, type: DataType, element: string | undefined, timeZone: string): SourceColumn {
  const clocks = `SELECT ${clockIn('member', timeZone)} FROM unnest(${name}) WITH ORDINALITY AS m(member, place) ORDER BY place`;
  const members = element === 'timestamptz' ? `ARRAY(${clocks})` : name;
  const isOdd = `${name} IS NULL OR array_ndims(${name}) <> ${nestingDepth(type)}`;
  const json = `CAST(to_json(CAST(${members} AS text[])) AS text)`;
  return { read: `CASE WHEN ${isOdd} THEN CAST(${name} AS text) ELSE ${json} END`, nullness: name };
}
