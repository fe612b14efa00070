import {
  type DataType,
  isAddress,
  isDocument,
  isNested,
  isSketch,
  isText,
  JSON_TYPE,
  memberTypes,
  STRING,
} from '@thetis/types';
import { using } from '../../sql/fragments';
import type { Conversion } from '../conversion';
import { jsonToValue } from './from-json';
import { textToJson } from './json-text';
import { valueToJson } from './to-json';
import { jsonToVariant, textToVariant } from './variant';

export { shownJson } from './json-text';

/** Whether values of a type can be said in JSON. */
export const hasJsonForm = (type: DataType): boolean =>
  !isSketch(type) && type.kind !== 'unsupported' && memberTypes(type).every(hasJsonForm);

export const DOCUMENT_CONVERSION: Conversion = {
  owns: isDocument,
  allows: (from, to) => hasJsonForm(from) && hasJsonForm(to),
  spell(from, to, spellCast) {
    if (!isDocument(to)) return jsonToValue('$0', to, spellCast);
    const parse = to.kind === 'json' ? textToJson : textToVariant;
    if (isText(from)) return parse('$0');
    if (from.kind === 'varbinary') return using('json_text', spellCast(from, STRING), parse('json_text'));
    const json = valueToJson('$0', from, spellCast);
    const hasKeys = isDocument(from) || isNested(from);
    return to.kind === 'variant' && hasKeys ? jsonToVariant(json) : json;
  },
  common(a, b) {
    if (isText(a) || isText(b)) return STRING;
    return [a, b].some(({ kind }) => kind === 'json') ? JSON_TYPE : isDocument(a) ? a : b;
  },
  compared(a, b, comparisonType) {
    const other = isDocument(a) ? b : a;
    if (isDocument(other)) return JSON_TYPE;
    // Like text, a document may hold any number, so the other's type could be too narrow for it.
    return isNested(other) || isAddress(other) ? other : comparisonType([STRING, other]);
  },
};
