import { formatOffset, ianaName, PROCESS_TIME_ZONE } from '@thetis/service-kit';
import { invalidValue } from './definition';

const WESTMOST_MINUTES = -12 * 60;
const EASTMOST_MINUTES = 14 * 60;

function offsetMinutes(zone: string): number | undefined {
  const [, sign, hours, minutes] = /^([+-]?)(\d{1,2}):([0-5]\d)$/.exec(zone) ?? [];
  return hours === undefined ? undefined : (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** Gives `+08:00` or an IANA name. */
export function parseTimeZone(value: string, variable: string): string {
  if (value.toUpperCase() === 'SYSTEM') return PROCESS_TIME_ZONE;
  const minutes = offsetMinutes(value);
  if (minutes !== undefined && minutes >= WESTMOST_MINUTES && minutes <= EASTMOST_MINUTES) return formatOffset(minutes);
  const name = ianaName(value);
  if (name !== undefined) return name;
  throw invalidValue(variable, value, 'an offset from -12:00 to +14:00, or a name such as Europe/Paris');
}

/** An instant as `2024-01-31 08:00:00` on the clocks of `zone`. */
export function formatInstant(milliseconds: number, zone: string): string {
  const minutes = offsetMinutes(zone);
  // Swedish dates are in ISO order. Node 20 takes no offset for a zone.
  return new Date(milliseconds + (minutes ?? 0) * 60_000).toLocaleString('sv-SE', {
    timeZone: minutes === undefined ? zone : 'UTC',
  });
}
