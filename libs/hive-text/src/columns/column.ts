import { unsupported } from '@thetis/errors';
import type { ParquetField, ParquetLeafType } from '@thetis/formats';
import type { LakeField } from '@thetis/lake';
import { formatType, isNested, memberTypes } from '@thetis/types';
import { type Allowance, Leaf } from './leaf';

/** Adds the value that is written from `start` to `end`, at a repetition level of Parquet's. */
export type ReadValue = (bytes: Buffer, start: number, end: number, repetition: number) => void;

/** Adds the row of one line. */
export type ReadLine = (bytes: Buffer, start: number, end: number) => void;

const NESTED_KINDS = { array: 'list', map: 'map', struct: 'struct' } as const;

function leafType({ type, instant }: LakeField, path: string): ParquetLeafType {
  switch (type.kind) {
    case 'boolean':
    case 'float':
    case 'double':
    case 'date':
      return { kind: type.kind };
    case 'tinyint':
      return { kind: 'int8' };
    case 'smallint':
      return { kind: 'int16' };
    case 'int':
      return { kind: 'int32' };
    case 'bigint':
      return { kind: 'int64' };
    case 'decimal':
      return type;
    case 'datetime':
      return { kind: instant ? 'instant' : 'timestamp' };
    case 'char':
    case 'varchar':
    case 'string':
      return { kind: 'string' };
    case 'varbinary':
      return { kind: 'binary' };
    default:
      throw unsupported(`The type ${type.kind === 'unsupported' ? type.name : formatType(type)} of '${path}' in text`);
  }
}

function membersOf({ type, members }: LakeField): readonly LakeField[] {
  if (members) return members;
  const names = type.kind === 'struct' ? type.fields.map(({ name }) => name) : ['key', 'value'];
  return memberTypes(type).map((member, index) => ({
    name: type.kind === 'array' ? 'element' : (names[index] ?? ''),
    type: member,
  }));
}

/** A field or a member of one, and where its values gather. */
export class Column {
  readonly members: readonly Column[] = [];
  readonly leaves: readonly Leaf[];
  readonly parquet: ParquetField;
  /** The repetition level of a list's or a map's entries after its first. */
  readonly further: number;

  constructor(
    readonly field: LakeField,
    allowance: Allowance,
    readonly path = field.name,
    private readonly definition = 1,
    lists = 0,
  ) {
    const { name, type } = field;
    if (field.union) throw unsupported(`The uniontype of '${path}' in text`);
    this.further = lists + 1;
    if (!isNested(type)) {
      this.leaves = [new Leaf(allowance)];
      this.parquet = { name, ...leafType(field, path) };
      return;
    }
    const repeats = type.kind === 'struct' ? 0 : 1;
    this.members = membersOf(field).map(
      (member) => new Column(member, allowance, `${path}.${member.name}`, definition + 1 + repeats, lists + repeats),
    );
    this.leaves = this.members.flatMap(({ leaves }) => leaves);
    this.parquet = { name, kind: NESTED_KINDS[type.kind], members: this.members.map(({ parquet }) => parquet) };
  }

  /** The only one of a primitive column. */
  get leaf(): Leaf {
    return this.leaves[0] as Leaf;
  }

  member(index: number): Column {
    return this.members[index] as Column;
  }

  addNull(repetition: number): void {
    for (const leaf of this.leaves) leaf.level(repetition, this.definition - 1);
  }

  /** Follows a primitive value. For a list or a map, it is an empty one. */
  addPresent(repetition: number): void {
    for (const leaf of this.leaves) leaf.level(repetition, this.definition);
  }
}
