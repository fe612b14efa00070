/** ICU takes other abbreviations too, and guesses: its BST is Bangladesh. Doris's CST is China. */
const ABBREVIATIONS: ReadonlyMap<string, string> = new Map([
  ['UTC', 'UTC'],
  ['GMT', 'UTC'],
  ['Z', 'UTC'],
  ['CST', 'Asia/Shanghai'],
  ['PRC', 'Asia/Shanghai'],
]);

export function formatOffset(minutes: number): string {
  const digits = (part: number): string => String(Math.floor(part)).padStart(2, '0');
  return `${minutes < 0 ? '-' : '+'}${digits(Math.abs(minutes) / 60)}:${digits(Math.abs(minutes) % 60)}`;
}

export function ianaName(zone: string): string | undefined {
  if (!/^[a-z].{3}/i.test(zone)) return ABBREVIATIONS.get(zone.toUpperCase());
  try {
    // ICU answers with a zone's oldest name, such as Asia/Calcutta, so only its capitals are taken.
    const known = new Intl.DateTimeFormat('en', { timeZone: zone }).resolvedOptions().timeZone;
    return known.toLowerCase() === zone.toLowerCase() ? known : zone;
  } catch {
    return undefined;
  }
}

// ICU may have no name for the process's zone, whatever the declared type says.
const icuZone = new Intl.DateTimeFormat().resolvedOptions().timeZone as string | undefined;

export const PROCESS_TIME_ZONE = ianaName(icuZone ?? '') ?? formatOffset(-new Date().getTimezoneOffset());
