import { PROCESS_TIME_ZONE, settingZone } from '@thetis/types';
import { invalidValue } from './definition';

/** Gives `+08:00` or an IANA name. */
export function parseTimeZone(value: string, variable: string): string {
  const zone = value.toUpperCase() === 'SYSTEM' ? PROCESS_TIME_ZONE : settingZone(value);
  if (zone !== undefined) return zone;
  throw invalidValue(variable, value, 'an offset from -12:00 to +14:00, or a name such as Europe/Paris');
}
