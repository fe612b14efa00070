import { ThetisError } from '@thetis/errors';
import type { ParquetField, ParquetLeafType } from '@thetis/formats';
import type { OrcField, Storage } from '../orc-file';

type Scalar = Exclude<Storage, 'decimal' | 'list' | 'map' | 'struct' | 'union' | 'unsupported'>;

const KINDS: Readonly<Record<Scalar, Exclude<ParquetLeafType['kind'], 'decimal'>>> = {
  boolean: 'boolean',
  byte: 'int8',
  short: 'int16',
  int: 'int32',
  long: 'int64',
  float: 'float',
  double: 'double',
  date: 'date',
  timestamp: 'timestamp',
  instant: 'instant',
  'long-timestamp': 'timestamp',
  string: 'string',
  char: 'string',
  binary: 'binary',
  uuid: 'uuid',
};

export function parquetFieldOf(field: OrcField, fileName: string): ParquetField {
  const { name, id, type, storage, members, timeOfDay } = field;
  if (type.kind === 'unsupported')
    throw new ThetisError('unsupported', `${fileName} has a column that is not supported: '${name}' (${type.name})`);
  if (type.kind === 'decimal') return { name, id, ...type };
  if (storage === 'list' || storage === 'map' || storage === 'struct' || storage === 'union') {
    const kind = storage === 'union' ? 'struct' : storage;
    return { name, id, kind, members: members.map((member) => parquetFieldOf(member, fileName)) };
  }
  return { name, id, kind: timeOfDay ? 'time' : KINDS[storage as Scalar] };
}
