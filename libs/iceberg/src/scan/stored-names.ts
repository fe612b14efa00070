import { messageOf } from '@thetis/errors';
import { z } from 'zod';
import { membersOf } from '../metadata/lookups';
import type { IcebergType, TableMetadata } from '../metadata/table-metadata';
import { damaged } from '../whole-file';

const NAME_MAPPING = 'schema.name-mapping.default';

interface MappedField {
  readonly 'field-id'?: number | null;
  readonly names?: readonly string[] | null;
  readonly fields?: readonly MappedField[] | null;
}

const MAPPING: z.ZodType<MappedField[]> = z.lazy(() =>
  z.array(z.object({ 'field-id': z.int().nullish(), names: z.array(z.string()).nullish(), fields: MAPPING.nullish() })),
);

type Names = Map<number, readonly string[]>;

function addMapped(names: Names, fields: readonly MappedField[]): void {
  for (const field of fields) {
    if (typeof field['field-id'] === 'number') names.set(field['field-id'], field.names ?? []);
    addMapped(names, field.fields ?? []);
  }
}

/** A name belongs to the first field that had it, so a column that was dropped and added again finds no old values. */
function namesInHistory({ schemas }: TableMetadata): Names {
  const names: Names = new Map();
  const taken = new Set<string>();
  const add = (type: IcebergType, parent?: number): void => {
    for (const { id, name, type: inner } of membersOf(type)) {
      const key = `${parent ?? ''}.${name.toLowerCase()}`;
      if (!taken.has(key)) names.set(id, [...(names.get(id) ?? []), name]);
      taken.add(key);
      add(inner, id);
    }
  };
  for (const schema of schemas.toSorted((a, b) => a['schema-id'] - b['schema-id'])) add(schema);
  return names;
}

/** By field id, what a file that has no ids may call the field. */
export function storedNamesOf(metadata: TableMetadata): ReadonlyMap<number, readonly string[]> {
  const text = metadata.properties[NAME_MAPPING];
  if (text === undefined) return namesInHistory(metadata);
  const names: Names = new Map();
  try {
    addMapped(names, MAPPING.parse(JSON.parse(text)));
  } catch (error) {
    const cause = error instanceof z.ZodError ? 'it is no list of fields' : messageOf(error);
    throw damaged('metadata', `of ${metadata.location}`, `the property '${NAME_MAPPING}' is faulty: ${cause}`);
  }
  return names;
}
