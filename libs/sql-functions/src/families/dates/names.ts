/** From Monday. */
export const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ');

export const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

export const abbreviated = (name: string, length = 3): string => name.slice(0, length);

/** The names in a locale such as `de_DE`. */
export function localNames(kind: 'weekday' | 'month', locale: string): string[] {
  const options = { [kind]: 'long', timeZone: 'UTC', calendar: 'gregory' };
  const format = new Intl.DateTimeFormat(locale.replace('_', '-'), options);
  // The year 2001 starts on a Monday.
  return kind === 'month'
    ? MONTHS.map((_, month) => format.format(Date.UTC(2001, month, 1)))
    : WEEKDAYS.map((_, day) => format.format(Date.UTC(2001, 0, 1 + day)));
}
