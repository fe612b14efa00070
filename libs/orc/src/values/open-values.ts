import { Fault } from '../faults';
import type { OrcField, Storage } from '../orc-file';
import type { StripeStreams } from '../stripe/stripe-streams';
import { DecimalValues } from './decimals';
import { dictionaryStrings } from './dictionaries';
import { booleanValues, byteValues, floatValues, longValues, wordValues } from './numbers';
import { directStrings } from './strings';
import { timestampValues } from './timestamps';
import type { ValueReader } from './value-reader';

const READERS: Partial<Record<Storage, (streams: StripeStreams, field: OrcField) => ValueReader>> = {
  boolean: booleanValues,
  byte: byteValues,
  short: wordValues,
  int: wordValues,
  date: wordValues,
  long: longValues,
  'long-timestamp': longValues,
  float: floatValues,
  double: floatValues,
  timestamp: timestampValues,
  instant: timestampValues,
  string: directStrings,
  char: directStrings,
  binary: directStrings,
  uuid: directStrings,
};

export function openValues(streams: StripeStreams, field: OrcField): ValueReader {
  const open = READERS[field.storage];
  const entries = streams.dictionarySize(field.column);
  if (entries !== undefined) {
    if (open !== directStrings) throw new Fault(`a column of ${field.storage} has a dictionary`);
    return dictionaryStrings(streams, field, entries);
  }
  if (field.type.kind === 'decimal') return new DecimalValues(streams, field.column, field.type);
  if (!open) throw new RangeError(`A ${field.storage} is not a leaf`);
  return open(streams, field);
}
