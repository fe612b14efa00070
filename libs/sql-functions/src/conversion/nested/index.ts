import { arrayOf, isNested, isNumeric, isText, STRING } from '@thetis/types';
import type { Conversion } from '../conversion';

export const NESTED_CONVERSION: Conversion = {
  owns: isNested,
  allows: (from, to, canCast) =>
    isText(to) || (from.kind === 'array' && to.kind === 'array' && canCast(from.element, to.element)),
  spell(from, to, spellCast) {
    if (from.kind !== 'array') return 'CAST($0 AS VARCHAR)';
    const { element } = from;
    const cast = spellCast(element, to.kind === 'array' ? to.element : STRING).replaceAll('$0', 'item');
    if (to.kind === 'array') return `list_transform($0, lambda item: ${cast})`;
    const mark = isNumeric(element) || isNested(element) || element.kind === 'boolean' ? '' : '"';
    const items = `list_transform($0, lambda item: coalesce('${mark}' || ${cast} || '${mark}', 'null'))`;
    return `'[' || array_to_string(${items}, ', ') || ']'`;
  },
  common: (a, b, commonType) =>
    a.kind === 'array' && b.kind === 'array' ? arrayOf(commonType([a.element, b.element])) : undefined,
};
