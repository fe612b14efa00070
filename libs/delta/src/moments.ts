import { valueOfText } from '@thetis/lake';
import { datetime, MAX_TIME_SCALE } from '@thetis/types';

const WITH_OFFSET = /^(.*:\d\d(?:\.\d+)?)(?:Z|([+-])(\d\d):?(\d\d))$/;

export interface Moment {
  /** In UTC if the text has an offset, and else on the text's own clock. */
  readonly micros: bigint;
  readonly offsetSeconds?: number;
}

/** A date, or a timestamp in any of the log's spellings. */
export function parseMoment(text: string): Moment | undefined {
  const [zoned, clock = text, sign, hours = 0, minutes = 0] = WITH_OFFSET.exec(text) ?? [];
  const micros = valueOfText(clock, datetime(MAX_TIME_SCALE));
  if (typeof micros !== 'bigint') return undefined;
  if (!zoned) return { micros };
  const offsetSeconds = (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes));
  return { micros: micros - BigInt(offsetSeconds) * 1_000_000n, offsetSeconds };
}
