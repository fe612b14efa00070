import { using } from './fragments';

/**
 * A number's key is text whose bytes sort as the number does, and are the same for 1.5 and 1.50. It is a class, the count
 * of whole digits, and the digits; for a negative number, their complements and an end that sorts above any digit.
 * `-Infinity` comes before all numbers. Other text, such as `Infinity`, comes after them.
 */
const [LOWEST, NEGATIVE, POSITIVE, OTHER, END] = ['0', '1', '2', '3', '~'];
const COUNT_WIDTH = 10;
const PLAIN_NUMBER = String.raw`-?\d+(\.\d+)?`;
const NEGATIVE_NUMBER = '^-.*[1-9]';

export function numberKeySql(text: string): string {
  const whole = `ltrim(split_part(t, '.', 1), '-0')`;
  const digits = `lpad(CAST(length(${whole}) AS VARCHAR), ${COUNT_WIDTH}, '0') || ${whole} || rtrim(split_part(t, '.', 2), '0')`;
  const arms = [
    `WHEN t = '-Infinity' THEN '${LOWEST}'`,
    `WHEN NOT regexp_full_match(t, '${PLAIN_NUMBER}') THEN '${OTHER}' || t`,
    `WHEN regexp_matches(t, '${NEGATIVE_NUMBER}') THEN '${NEGATIVE}' || translate(${digits}, '0123456789', '9876543210') || '${END}'`,
  ];
  return using('t', text, `CASE ${arms.join(' ')} ELSE '${POSITIVE}' || ${digits} END`);
}

/** The same for a literal, so that a long IN list stays a list of constants. */
export function numberKey(text: string): string {
  if (text === '-Infinity') return LOWEST;
  if (!new RegExp(`^${PLAIN_NUMBER}$`).test(text)) return OTHER + text;
  const [signed = '', fraction = ''] = text.split('.');
  const whole = signed.replace(/^[-0]+/, '');
  const digits = String(whole.length).padStart(COUNT_WIDTH, '0') + whole + fraction.replace(/(?<!0)0+$/, '');
  if (!new RegExp(NEGATIVE_NUMBER).test(text)) return POSITIVE + digits;
  return NEGATIVE + digits.replace(/\d/g, (digit) => String(9 - Number(digit))) + END;
}
