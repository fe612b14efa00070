/** 15 October 1582, in days since 1970. */
export const FIRST_GREGORIAN_DAY = -141_427;
/** 1 March of the Julian year 0. A century's leap day is then its last. */
const JULIAN_START = -719_470;
const JULIAN_CENTURY = 36_525;

/** The Gregorian day that is written as this day of the hybrid calendar is. A 29 February that it lacks becomes 1 March. */
export function prolepticDay(day: number): number {
  if (day >= FIRST_GREGORIAN_DAY) return day;
  const century = Math.floor((day - JULIAN_START) / JULIAN_CENTURY);
  return day + 2 - century + Math.floor(century / 4);
}
