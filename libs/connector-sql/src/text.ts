import type { Literal } from '@thetis/query-tree';
import { char, MAX_CHAR_LENGTH, MAX_VARCHAR_LENGTH, STRING, type TextType, varchar } from '@thetis/types';

/** The type of the given kind that holds `bytes` of UTF-8, or the next wider one. */
export function sizedText(kind: 'char' | 'varchar', bytes: number): TextType {
  const length = Math.max(bytes, 1);
  if (kind === 'char' && length <= MAX_CHAR_LENGTH) return char(length);
  return length <= MAX_VARCHAR_LENGTH ? varchar(length) : STRING;
}

/** Whether the text is spelled as sources print a UUID, and so equals one exactly when its UUID does. */
export function isCanonicalUuid({ value }: Literal): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(value ?? '');
}
