import { parse, stringify } from 'lossless-json';

function numberOf(text: string): number | bigint {
  const value = Number(text);
  return Number.isSafeInteger(value) || !/^-?\d+$/.test(text) ? value : BigInt(text);
}

/** An integer that a number cannot hold is a bigint. */
export const parseJson = (text: string): unknown => parse(text, null, numberOf);

/** Writes a bigint as a JSON number. */
export const stringifyJson = (value: unknown): string => stringify(value) ?? 'null';
