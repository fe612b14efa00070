/**
 * The forms of text that Doris converts. The patterns mean the same to JavaScript and to DuckDB's RE2, so a literal
 * that is converted while binding and a column that the engine converts follow one grammar.
 */
const { raw } = String;

export const SPACE = raw`[ \t\n\r\f\v]*`;

export const INTEGER_FORM = raw`^${SPACE}([+-]?)(\d+\.?\d*|\.\d+)${SPACE}$`;
export const DECIMAL_FORM = raw`^${SPACE}([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)${SPACE}$`;

export const TRUE_WORDS = ['1', 't', 'true', 'yes', 'on'];
export const FALSE_WORDS = ['0', 'f', 'false', 'no', 'off'];

const SEPARATOR = '[^0-9A-Za-z]';
const TIME_SEPARATOR = '[^0-9A-Za-z:+]';
const DAY = raw`${SPACE}\d+${SEPARATOR}\d+${SEPARATOR}\d+`;
const OFFSET = raw`[+-](?:0?\d|1[0-3])(?::?(?:00|30|45))?|[+-]14(?::?00)?`;
const ZONE = raw`${OFFSET}|[Zz]|[Uu][Tt][Cc]|[Gg][Mm][Tt]|[Cc][Ss][Tt]|[Zz][Uu][Ll][Uu]|[A-Za-z]+/[\w/+-]+`;
const CLOCK = raw`([01]?\d|2[0-3])(?::([0-5]?\d)(?::([0-5]?\d)(?:\.(\d*))?)?)?`;

/** In this order, they put separators into the compact forms, such as `20240131T1205`. */
export const MOMENT_REWRITES: readonly (readonly [pattern: string, replacement: string])[] = [
  [raw`^${SPACE}(\d{8})(\d{6})(\D|$)`, raw`\1 \2\3`],
  [raw`^${SPACE}(\d{4}|\d\d)(\d\d)(\d\d)([ T]|${SPACE}$)`, raw`\1-\2-\3\4`],
  [raw`^(${DAY}[ T]\d\d)(\d\d)(\d\d)`, raw`\1:\2:\3`],
  [raw`^(${DAY}[ T]\d\d)(\d\d)`, raw`\1:\2`],
  [raw`^(${DAY}[ T:]\d\d?)${TIME_SEPARATOR}(\d\d?)${TIME_SEPARATOR}(\d\d?)`, raw`\1:\2:\3`],
];

/** Year, month, day, hour, minute, second, fraction and zone. */
export const MOMENT_FORM = raw`^${SPACE}(\d{4}|\d\d)${SEPARATOR}(\d\d?)${SEPARATOR}(\d\d?)(?:[ T:]${CLOCK}${SPACE}(${ZONE})?)?${SPACE}$`;

/** Text that a function of times reads as a time, though a date may have colons too. */
export const BARE_TIME_FORM = raw`^${SPACE}[+-]?\d+:[\d:.]+${SPACE}$`;

/** A year of two digits below this is in the 2000s. */
export const CENTURY_PIVOT = 70;
