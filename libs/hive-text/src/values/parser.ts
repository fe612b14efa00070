import type { LakeField } from '@thetis/lake';
import { formatType, isInteger, isText } from '@thetis/types';
import type { Leaf } from '../columns/leaf';
import type { Parse } from './digits';
import { clockForm, dateParser, epochForm, momentParser, refuseUnzoned, zonedForm } from './moments';
import { decimalParser, integerParser, parseDouble, parseFloat } from './numbers';
import { booleanParser, parseBase64, parseBytes, textParser } from './strings';
import { timestampForms } from './timestamp-formats';

/** Where the SerDes, and their parameters, differ on a primitive value. */
export interface ValueRules {
  readonly timestampFormats: string | undefined;
  readonly isBase64: boolean;
  readonly hasShortBooleans?: boolean;
  readonly hasExponents?: boolean;
  /** A date or a timestamp may be a count since 1970, and a timestamp may have a zone. */
  readonly hasEpochs?: boolean;
}

export function parserOf({ type, instant }: LakeField, rules: ValueRules): Parse {
  const { hasShortBooleans = false, hasExponents = false, hasEpochs = false } = rules;
  if (isText(type)) return textParser(type);
  if (isInteger(type)) return integerParser(type, hasExponents);
  switch (type.kind) {
    case 'boolean':
      return booleanParser(hasShortBooleans);
    case 'float':
      return parseFloat;
    case 'double':
      return parseDouble;
    case 'decimal':
      return decimalParser(type);
    case 'varbinary':
      return rules.isBase64 ? parseBase64 : parseBytes;
    case 'date':
      return dateParser(hasEpochs);
    case 'datetime': {
      if (instant) return momentParser([zonedForm, refuseUnzoned], type.scale);
      const more = hasEpochs ? [zonedForm, epochForm] : [];
      return momentParser([...timestampForms(rules.timestampFormats), clockForm, ...more], type.scale);
    }
    default:
      throw new RangeError(`No text is read as ${formatType(type)}`);
  }
}

/** Equal for texts of one value, as `1` and `01` are. It leaves the leaf as it was. */
export function identityOf(parse: Parse, bytes: Buffer, start: number, end: number, leaf: Leaf): string | undefined {
  const { size } = leaf;
  if (!parse(bytes, start, end, leaf)) return undefined;
  const identity = leaf.values.toString('latin1', size, leaf.size);
  leaf.size = size;
  return identity;
}
