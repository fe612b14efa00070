import { ThetisError } from '@thetis/errors';
import { type Expr, literal } from '@thetis/query-tree';
import { fixedOffsetSeconds, icuZoneName, STRING, zoneOffsetAt } from '@thetis/types';
import { constantOf } from '../arguments';

const OFFSET = String.raw`([+-])(0?\d|1[0-4]):([0-5]\d)`;
const ALIASES: Readonly<Record<string, string>> = { Z: '+00:00', ZULU: '+00:00', UTC: '+00:00', CST: 'Asia/Shanghai' };

/** The zone under a name that the engine knows, or as an offset. Nothing, if there is no such zone. */
export function canonicalZone(name: string): string | undefined {
  const zone = ALIASES[name.toUpperCase()] ?? name;
  if (/^[+-]/.test(zone)) return offsetSeconds(zone) === undefined ? undefined : zone;
  return icuZoneName(zone);
}

function requireZone(name: string): string {
  const zone = canonicalZone(name);
  if (zone === undefined) throw new ThetisError('invalid-argument', `Unknown time zone '${name}'`);
  return zone;
}

export const zoneLiteral = (name: string): Expr => literal(STRING, requireZone(name));

function offsetSeconds(zone: string): number | undefined {
  return new RegExp(`^${OFFSET}$`).test(zone) ? fixedOffsetSeconds(zone) : undefined;
}

/** The seconds by which a zone's clocks are ahead of UTC at an instant. */
export function offsetAt(name: string, epochMilliseconds: number): number {
  return zoneOffsetAt(requireZone(name), epochMilliseconds);
}

/** The wall clock in UTC when that of `zone` shows `moment`. `arg` is the zone's expression, if it has one. */
export function toUtc(moment: string, zone: string, arg?: Expr): string {
  return shift(moment, zone, arg, '-', (name) => {
    const convert = (sql: string): string => `timezone('UTC', timezone(${name}, ${sql}))`;
    // Of an hour that the clocks repeat, Doris takes the first pass and ICU the second.
    const early = `${convert(`${moment} - INTERVAL 3 HOUR`)} + INTERVAL 3 HOUR`;
    return `CASE WHEN ${inZone(early, name)} = ${moment} THEN ${early} ELSE ${convert(moment)} END`;
  });
}

export function fromUtc(moment: string, zone: string, arg?: Expr): string {
  return shift(moment, zone, arg, '+', (name) => inZone(moment, name));
}

const inZone = (utc: string, name: string): string => `timezone(${name}, timezone('UTC', ${utc}))`;

/** ICU takes no offset as the name of a zone, so offsets are plain arithmetic. */
function shift(
  moment: string,
  zone: string,
  arg: Expr | undefined,
  sign: string,
  byName: (name: string) => string,
): string {
  const constant = constantOf(arg);
  if (constant !== undefined && !Object.hasOwn(ALIASES, constant.toUpperCase())) {
    const seconds = offsetSeconds(constant);
    return seconds === undefined ? `(${byName(zone)})` : `(${moment} ${sign} to_seconds(${seconds}))`;
  }
  const aliases = Object.entries(ALIASES).map(
    ([alias, name]) => `WHEN '${alias}' THEN '${name.replace('+00:00', 'UTC')}'`,
  );
  const byOffset = `${moment} ${sign} CAST(ltrim(${zone}, '+') || ':00' AS INTERVAL)`;
  const named = byName(`CASE upper(${zone}) ${aliases.join(' ')} ELSE ${zone} END`);
  return `(CASE WHEN regexp_full_match(${zone}, '${OFFSET}') THEN ${byOffset} ELSE ${named} END)`;
}
