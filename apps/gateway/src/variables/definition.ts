import { ThetisError, unsupported } from '@thetis/errors';

export interface VariableDefinition {
  readonly type: 'boolean' | 'integer' | 'text';
  /** Like every stored value, it is spelled as SHOW VARIABLES spells it. */
  readonly default: string;
  /** A `server` variable is read-only. A `session` one has a global value too, from which new sessions start. */
  readonly scope: 'server' | 'session';
  /** Gives the value to store, or throws. */
  readonly parse: (value: string | null, name: string) => string;
}

export function invalidValue(name: string, value: string | null, expected: string): ThetisError {
  const given = value === null ? 'NULL' : `'${value.slice(0, 200)}'`;
  return new ThetisError('invalid-argument', `Variable '${name}' cannot be set to ${given}: expected ${expected}`);
}

const BOOLEAN_WORDS: ReadonlyMap<string, string> = new Map([
  ...['1', 'true', 'on'].map((word) => [word, 'true'] as const),
  ...['0', 'false', 'off'].map((word) => [word, 'false'] as const),
]);

export function flag(initial: boolean): VariableDefinition {
  return {
    type: 'boolean',
    default: String(initial),
    scope: 'session',
    parse(value, name) {
      const parsed = BOOLEAN_WORDS.get(value?.toLowerCase() ?? '');
      if (parsed === undefined) throw invalidValue(name, value, 'true, false, ON, OFF, 1 or 0');
      return parsed;
    },
  };
}

export const MAX_INT = 2 ** 31 - 1;
export const MAX_BIGINT = 2n ** 63n - 1n;

export function integer(
  initial: number | bigint,
  least: number | bigint = 0,
  most: number | bigint = MAX_BIGINT,
): VariableDefinition {
  return {
    type: 'integer',
    default: String(initial),
    scope: 'session',
    parse(value, name) {
      const parsed = value !== null && /^[+-]?\d{1,40}$/.test(value) ? BigInt(value) : undefined;
      if (parsed === undefined || parsed < least || parsed > most) {
        throw invalidValue(name, value, `a whole number from ${least} to ${most}`);
      }
      return String(parsed);
    },
  };
}

/** MySQL's clients say "no limit" with the greatest unsigned BIGINT, which is kept as the greatest signed one. */
export function upperLimit(initial: number | bigint, least = 0): VariableDefinition {
  const unsigned = integer(initial, least, 2n ** 64n - 1n);
  return {
    ...unsigned,
    parse(value, name) {
      const parsed = BigInt(unsigned.parse(value, name));
      return String(parsed < MAX_BIGINT ? parsed : MAX_BIGINT);
    },
  };
}

/** A number of bytes, which may be written as `8G` or `512MB`. */
export function byteSize(initial: number): VariableDefinition {
  const bytes = integer(initial, -1);
  return {
    ...bytes,
    parse(value, name) {
      const [, digits, unit] = /^(\d{1,19}) ?([KMGT])B?$/.exec(value?.toUpperCase() ?? '') ?? [];
      if (digits === undefined || unit === undefined) return bytes.parse(value, name);
      return bytes.parse(String(BigInt(digits) * 1024n ** BigInt('KMGT'.indexOf(unit) + 1)), name);
    },
  };
}

export function fraction(initial: number): VariableDefinition {
  return text(String(initial), (value, name) => {
    if (!/^[+-]?\d{1,19}(\.\d{1,19})?$/.test(value)) throw invalidValue(name, value, 'a number');
    return String(Number(value));
  });
}

const MAX_TEXT_LENGTH = 4096;

/** NULL is stored as the empty text, as in Doris. */
export function text(
  initial: string,
  normalize: (value: string, name: string) => string = (value) => value,
): VariableDefinition {
  return {
    type: 'text',
    default: initial,
    scope: 'session',
    parse(value, name) {
      if (value !== null && value.length > MAX_TEXT_LENGTH) {
        throw invalidValue(name, value, `at most ${MAX_TEXT_LENGTH} characters`);
      }
      return normalize(value ?? '', name);
    },
  };
}

export function choice(initial: string, ...others: string[]): VariableDefinition {
  const choices = [initial, ...others];
  return text(initial, (value, name) => {
    const chosen = choices.find((candidate) => candidate.toLowerCase() === value.toLowerCase());
    if (chosen === undefined) throw invalidValue(name, value, `one of ${choices.join(', ')}`);
    return chosen;
  });
}

/** For a variable whose other values would change results in a way that Thetis does not follow. */
export function fixed(definition: VariableDefinition): VariableDefinition {
  return {
    ...definition,
    parse(value, name) {
      const parsed = definition.parse(value, name);
      if (parsed !== definition.default) throw unsupported(`${name} = ${parsed}`);
      return parsed;
    },
  };
}

export function readOnly(definition: VariableDefinition): VariableDefinition {
  return { ...definition, scope: 'server' };
}
