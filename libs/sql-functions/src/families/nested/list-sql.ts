/**
 * Computes each of `values` once, for `body`. The writer would copy a short argument into a lambda, where it is computed
 * again for each element.
 */
export function given<Name extends string>(
  variable: string,
  values: Readonly<Record<Name, string>>,
  body: (references: Readonly<Record<Name, string>>) => string,
): string {
  const names = Object.keys(values) as Name[];
  const fields = names.map((name) => `${name} := ${values[name]}`).join(', ');
  const references = Object.fromEntries(names.map((name) => [name, field(variable, name)])) as Record<Name, string>;
  return `list_transform([struct_pack(${fields})], lambda ${variable}: ${body(references)})[1]`;
}

export const field = (struct: string, name: string): string => `struct_extract(${struct}, '${name}')`;

export const keysOf = (map: string): string => `list_transform(${map}, lambda entry: ${field('entry', 'k')})`;

export const valuesOf = (map: string): string => `list_transform(${map}, lambda entry: ${field('entry', 'v')})`;

/** `body`, if the lists are equally long, and NULL if one of them is. */
export function ifEquallyLong(lists: readonly string[], what: string, body: string): string {
  const [first, ...others] = lists;
  if (others.length === 0) return body;
  const equal = others.map((other) => `len(${other}) = len(${first})`).join(' AND ');
  const present = lists.map((list) => `${list} IS NOT NULL`).join(' AND ');
  return `CASE WHEN ${equal} THEN ${body} WHEN ${present} THEN error('The arrays of ${what} must be equally long') END`;
}
