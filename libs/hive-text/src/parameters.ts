import { ThetisError } from '@thetis/errors';
import type { Properties } from '@thetis/types';

/** Where Hive keeps the SerDe's class. */
export const SERDE = 'serialization.lib';

/** As Java reads one: any other word is false. */
export function flagOf(parameters: Properties, name: string, otherwise = false): boolean {
  const text = parameters[name];
  return text === undefined ? otherwise : text.toLowerCase() === 'true';
}

export function invalidParameter(parameters: Properties, name: string, expected: string): ThetisError {
  const message = `The table's parameter '${name}' must be ${expected}, and is '${parameters[name] ?? ''}'`;
  return new ThetisError('invalid-argument', message);
}

export function countOf(parameters: Properties, name: string, most: number): number {
  const text = parameters[name]?.trim() ?? '0';
  if (/^\+?\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw invalidParameter(parameters, name, `a number from 0 to ${most}`);
}

/** Hive's way to name a delimiter: by its byte as a signed number, or else as the first character. */
export function characterOf(text: string | undefined, otherwise: string): string {
  if (!text) return otherwise;
  const isByte = /^[+-]?\d+$/.test(text) && Number(text) >= -128 && Number(text) <= 127;
  return isByte ? String.fromCharCode(Number(text) & 0xff) : ([...text][0] ?? otherwise);
}
