import { LosslessNumber, parse, stringify } from 'lossless-json';

function numberOf(text: string): number | bigint | LosslessNumber {
  const value = Number(text);
  if (/^-?\d+$/.test(text)) return Number.isSafeInteger(value) ? value : BigInt(text);
  return Number.isInteger(value) ? new LosslessNumber(text) : value;
}

/**
 * An integer that a number cannot hold is a bigint. A whole float such as `1.0` keeps its text: Java opens no table in
 * which a float's default has become `1`.
 */
export const parseJson = (text: string): unknown => parse(text, null, numberOf);

/** Writes a bigint as a JSON number. */
export const stringifyJson = (value: unknown): string => stringify(value) ?? 'null';
