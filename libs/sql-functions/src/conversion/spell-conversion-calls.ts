import { nth } from '../arguments';
import type { Template } from '../definition';
import { cast } from '../sql/fragments';
import { numberKeySql } from '../sql/number-key';
import { fromUtc } from '../sql/zone';
import {
  CAST_LOSES,
  CHECKED_CAST,
  HOLDS_TOO_LONG,
  IS_BARE_TIME,
  NULLS_FIRST_KEY,
  NUMBER_KEY,
  SHOWN_JSON,
  STRICT_CAST,
  ZONED_CAST,
} from './conversion-calls';
import { shownJson } from './document';
import { castLoses, holdsTooLong } from './nested/faults';
import { nullsFirstKey } from './nested/order';
import { spellForEngine } from './spell-cast';
import { BARE_TIME_FORM } from './text-forms';
import { textToMoment } from './text-to-moment';

/** The templates of the calls that `conversion-calls.ts` names. */
export const CONVERSION_CALLS: Readonly<Record<string, Template>> = {
  [ZONED_CAST]: ({ type, args }) => textToMoment('$0', type, (utc) => fromUtc(utc, '$1', nth(args, 1))),
  [IS_BARE_TIME]: `regexp_matches($0, '${BARE_TIME_FORM}')`,
  [NUMBER_KEY]: numberKeySql('$0'),
  [NULLS_FIRST_KEY]: ({ args }) => nullsFirstKey('$0', nth(args, 0).type),
  [SHOWN_JSON]: shownJson('$0'),
  [CAST_LOSES]: ({ args }) => castLoses('$0', nth(args, 0).type, nth(args, 1).type, spellForEngine) ?? 'false',
  [HOLDS_TOO_LONG]: ({ args }) => holdsTooLong('$0', nth(args, 0).type) ?? 'false',
  [STRICT_CAST]({ type, args }) {
    const from = nth(args, 0).type;
    const [converted, loses] = [spellForEngine(from, type), castLoses('$0', from, type, spellForEngine)];
    return loses ? `CASE WHEN ${loses} THEN error($1) ELSE ${converted} END` : converted;
  },
  [CHECKED_CAST]: ({ type }) => cast('$0', type),
};
