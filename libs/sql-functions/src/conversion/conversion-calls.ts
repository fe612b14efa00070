import { nth } from '../arguments';
import type { Template } from '../definition';
import { cast } from '../sql/fragments';
import { numberKeySql } from '../sql/number-key';
import { fromUtc } from '../sql/zone';
import { shownJson } from './document';
import { nullsFirstKey } from './nested/order';
import { BARE_TIME_FORM } from './text-forms';
import { textToMoment } from './text-to-moment';

/** A cast of text to a datetime that knows the session's zone. */
export const ZONED_CAST = 'cast_in_zone';
/** A cast that fails on a value out of range, where NULL would change the answer to a comparison. */
export const CHECKED_CAST = 'checked_cast';
/** Whether text is a time with no date. */
export const IS_BARE_TIME = 'is_bare_time';
/** Text that sorts as the number in another text does. */
export const NUMBER_KEY = 'number_key';
/** A nested value in which a NULL member sorts before any other. */
export const NULLS_FIRST_KEY = 'nulls_first_key';
/** JSON as a client reads it. A cast to text would unquote a string. */
export const SHOWN_JSON = 'shown_json';

/** Conversions that a `cast` node cannot say. They are calls that no statement can name. */
export const CONVERSION_CALLS: Readonly<Record<string, Template>> = {
  [ZONED_CAST]: ({ type, args }) => textToMoment('$0', type, (utc) => fromUtc(utc, '$1', nth(args, 1))),
  [IS_BARE_TIME]: `regexp_matches($0, '${BARE_TIME_FORM}')`,
  [NUMBER_KEY]: numberKeySql('$0'),
  [NULLS_FIRST_KEY]: ({ args }) => nullsFirstKey('$0', nth(args, 0).type),
  [SHOWN_JSON]: shownJson('$0'),
  [CHECKED_CAST]: ({ type }) => cast('$0', type),
};
