import { type DataType, type DecimalType, DOUBLE } from '@thetis/types';
import { tryCast, using } from '../sql/fragments';
import { DECIMAL_FORM, FALSE_WORDS, INTEGER_FORM, SPACE, TRUE_WORDS } from './text-forms';

// DuckDB's own casts also take `1_000` and `0x10`, and round a fraction into an integer. So text is checked first.
const { raw } = String;

const trimmed = (text: string): string => `regexp_replace(${text}, '^${SPACE}|${SPACE}$', '', 'g')`;

export function textToInteger(text: string, type: DataType): string {
  const whole = raw`regexp_replace(${text}, '^${SPACE}([+-]?)(\d*)(?s:.*)', '\10\2')`;
  const rare = `WHEN regexp_matches(${text}, '${INTEGER_FORM}') THEN ${tryCast(whole, type)}`;
  return raw`CASE WHEN regexp_full_match(${text}, '-?\d+') THEN ${tryCast(text, type)} ${rare} END`;
}

export function textToDouble(text: string): string {
  const form = `${DECIMAL_FORM}|^${SPACE}[+-]?(?i:inf|infinity|nan)${SPACE}$`;
  return `CASE WHEN regexp_matches(${text}, '${form}') THEN ${tryCast(text, DOUBLE)} END`;
}

export function textToDecimal(text: string, type: DecimalType): string {
  // DuckDB misreads some exponents (5e-3 as 0.1), so the point is moved in the text.
  const parts = raw`regexp_extract(${text}, '([+-]?)(\d*)\.?(\d*)[eE]?([+-]?\d*)${SPACE}$', ['sign', 'whole', 'fraction', 'exponent'])`;
  const place = `length(m['whole']) + coalesce(TRY_CAST(m['exponent'] AS DOUBLE), 0)`;
  const padded = `repeat('0', greatest(-p, 0)) || m['whole'] || m['fraction'] || repeat('0', greatest(p, 0))`;
  const plain = `m['sign'] || '0' || left(d, greatest(p, 0)) || '.' || substring(d, greatest(p, 0) + 1, ${type.scale + 1})`;
  const moved = using(
    'm',
    parts,
    using('p', `CAST(least(greatest(${place}, -2000), 2000) AS INTEGER)`, using('d', padded, plain)),
  );
  const rare = `WHEN regexp_matches(${text}, '${DECIMAL_FORM}') THEN ${tryCast(moved, type)}`;
  return raw`CASE WHEN regexp_full_match(${text}, '-?\d+(\.\d+)?') THEN ${tryCast(text, type)} ${rare} END`;
}

export function textToBoolean(text: string): string {
  const arms = [...TRUE_WORDS, ...FALSE_WORDS].map((word) => `WHEN '${word}' THEN ${TRUE_WORDS.includes(word)}`);
  return using('t', `lower(${trimmed(text)})`, `CASE t ${arms.join(' ')} END`);
}
