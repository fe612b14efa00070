export type Variables = (name: string, isRequired: boolean) => string | undefined;

const REFERENCE = /\$(?:(\$)|\{(\w+)(?::([-?])([^${}]*))?\})?/g;

/** Compose's `${NAME}`, `${NAME:-DEFAULT}`, `${NAME:?MESSAGE}` and `$$`, in every text of a parsed file. */
export function interpolate(value: unknown, variables: Variables): unknown {
  if (Array.isArray(value)) return value.map((item) => interpolate(item, variables));
  if (typeof value === 'object' && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, interpolate(item, variables)]));
  }
  if (typeof value !== 'string') return value;
  return value.replace(REFERENCE, (_, dollar?: string, name?: string, operator?: string, operand?: string) => {
    if (dollar) return dollar;
    if (!name) throw new Error(`Cannot read the variable in '${value}'`);
    const found = variables(name, operator === '?');
    if (found) return found;
    if (operator === '?') throw new Error(`${name} is required: ${operand ?? ''}`);
    return operand ?? '';
  });
}
