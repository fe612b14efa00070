const MARKER = /\$(\d+|\*|DISTINCT|ORDER|OVER)/g;

/** One pass over the template alone, so that a `$` in an argument's text stays text. */
export function fillTemplate(
  template: string,
  args: readonly string[],
  clauses: Readonly<Record<string, string>> = {},
): string {
  return template.replace(MARKER, (_, marker: string) => {
    const text = marker === '*' ? args.join(', ') : (clauses[marker] ?? args[Number(marker)]);
    if (text === undefined) throw new Error(`Nothing fills $${marker} in the template ${template}`);
    return text;
  });
}

/** How many times the template mentions each argument. */
export function countMentions(template: string, argumentCount: number): number[] {
  const markers = Array.from(template.matchAll(MARKER), ([, marker]) => marker);
  return Array.from(
    { length: argumentCount },
    (_, index) => markers.filter((marker) => marker === '*' || marker === String(index)).length,
  );
}
