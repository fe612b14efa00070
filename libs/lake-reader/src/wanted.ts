import type { ScanRequest } from '@thetis/connector-api';
import { ThetisError } from '@thetis/errors';
import type { DataFile, LakeField, LakeSchema } from '@thetis/lake';
import { sameType } from '@thetis/types';
import { pathTo } from './match-field';

/** A field that equality deletes name, with the structs above it. */
export interface Key {
  readonly id: number;
  readonly path: readonly [LakeField, ...LakeField[]];
}

/** What is to be read of a file. Files that are asked the same share one. */
export interface Wanted {
  readonly schema: LakeSchema;
  /** To deliver, in this order. */
  readonly outputs: readonly LakeField[];
  readonly keys: readonly Key[];
  /** The columns of `schema` that these need, and that are not constants. */
  readonly fields: readonly LakeField[];
  /** A file that lacks one of them is damaged. */
  readonly required?: true;
}

export function keysOf(ids: readonly number[], { fields }: LakeSchema): Key[] {
  return ids.map((id) => {
    const path = pathTo(id, fields);
    if (path) return { id, path };
    throw new ThetisError('invalid-data', `Equality deletes name the field ${String(id)}, which the table never had`);
  });
}

export const keyIdsOf = ({ deletes }: DataFile): number[] =>
  [...new Set(deletes.flatMap((each) => (each.kind === 'equality' ? each.fieldIds : [])))].sort((a, b) => a - b);

/** Finds what a scan wants of each data file. */
export function wantedBy({ columns }: ScanRequest): (schema: LakeSchema, file: DataFile) => Wanted {
  const known = new Map<LakeSchema, Map<string, Wanted>>();
  return (schema, file) => {
    const ids = keyIdsOf(file);
    const constants = Object.keys(file.constants);
    const id = JSON.stringify([ids, constants]);
    const ofSchema = known.get(schema) ?? new Map<string, Wanted>();
    let wanted = ofSchema.get(id);
    if (wanted) return wanted;

    const sources = columns.map(({ name }) => schema.fields.find((field) => field.name === name));
    const outputs = columns.map(({ name, type }, index): LakeField => {
      const field = sources[index];
      if (field && sameType(field.type, type)) return field;
      // Hive's partition columns are in no schema, and a partition of text may have types of its own.
      if (field || constants.includes(name)) return { ...field, name, type, members: undefined };
      throw new ThetisError('table-changed', `Column '${name}' is not in the schema of '${file.location}'`);
    });
    const keys = keysOf(ids, schema);
    const used = new Set([...sources, ...keys.map(({ path }) => path[0])]);
    const fields = schema.fields.filter((field) => used.has(field) && !constants.includes(field.name));
    wanted = { schema, outputs, keys, fields };
    known.set(schema, ofSchema.set(id, wanted));
    return wanted;
  };
}
