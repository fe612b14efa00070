import { type DataType, isText, STRING, TEXTUAL_BYTES, VARBINARY } from '@thetis/types';
import { textOfBytes } from '../../sql/bytes';
import { using } from '../../sql/fragments';
import type { Conversion } from '../conversion';

const isBinary = ({ kind }: DataType): boolean => kind === 'varbinary';
export const isTextual = (type: DataType): boolean => type.kind === 'varbinary' && type.textual === true;
const isString = (type: DataType): boolean => isBinary(type) || isText(type);
const asText = (type: DataType): DataType => (isBinary(type) ? STRING : type);

/** A VARBINARY meets only strings. Textual bytes are a string to Doris, and reach every other type as text does. */
export const BINARY_CONVERSION: Conversion = {
  owns: isBinary,
  allows(from, to, canCast) {
    if (isString(from) && isString(to)) return true;
    return (isTextual(from) || isTextual(to)) && canCast(asText(from), asText(to));
  },
  spell(from, to, spellCast) {
    if (isBinary(to)) return isBinary(from) ? '$0' : `encode(${isText(from) ? '$0' : spellCast(from, STRING)})`;
    if (isText(to)) return textOfBytes('$0');
    return using('decoded', textOfBytes('$0'), spellCast(STRING, to).replaceAll('$0', 'decoded'));
  },
  common(a, b, commonType) {
    if (!isTextual(a) && !isTextual(b)) return isString(a) && isString(b) ? VARBINARY : undefined;
    if (isBinary(a) && isBinary(b)) return VARBINARY;
    const common = commonType([asText(a), asText(b)]);
    return isText(common) ? TEXTUAL_BYTES : common;
  },
  compared(a, b, comparisonType) {
    const readsAsText = (isTextual(a) && !isString(b)) || (isTextual(b) && !isString(a));
    return readsAsText ? comparisonType([asText(a), asText(b)]) : undefined;
  },
};
