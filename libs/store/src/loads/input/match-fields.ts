import type { LoadPart } from '@thetis/contracts';
import { ThetisError } from '@thetis/errors';
import type { DataType } from '@thetis/types';
import { needsValue } from '../../rows/stored-sql';
import { slotsRead } from '../mapping/slots';

const SHOWN_NAMES = 20;

interface ColumnarFile {
  /** What messages call it. */
  readonly name: string;
  readonly columns: readonly { readonly name: string; readonly type: DataType }[];
  readonly rowCount: number;
}

/** The index of the file's column for each of the mapping's fields, where it has one and the load uses it. */
export function matchFields(
  part: LoadPart,
  { name: fileName, columns, rowCount }: ColumnarFile,
): (number | undefined)[] {
  const { mapping, table, partial } = part;
  // Hive writes an empty bucket with no columns.
  if (part.format === 'orc' && rowCount === 0) return mapping.fields.map(() => undefined);
  const read = slotsRead(mapping);
  const names = columns.map(({ name }) => name);
  const lacks = (what: string): ThetisError => {
    const shown = `${names.slice(0, SHOWN_NAMES).join(', ')}${names.length > SHOWN_NAMES ? ', …' : ''}`;
    return new ThetisError('invalid-data', `${fileName} has ${what}; its columns are ${shown}`);
  };
  const indexes = mapping.fields.map((field, slot) => {
    const output = mapping.outputs.find((each) => each.slot === slot);
    if (!output && !read.has(slot)) return undefined;
    const index = names.includes(field)
      ? names.indexOf(field)
      : names.findIndex((name) => name.trim().toLowerCase() === field.toLowerCase());
    const type = columns[index]?.type;
    if (type?.kind === 'unsupported') {
      throw new ThetisError(
        'unsupported',
        `Column '${field}' of ${fileName} has the type ${type.name}, which is not supported`,
      );
    }
    if (type) return index;
    const column = table.definition.columns.find(({ id }) => id === output?.column);
    // Only a column that has a default can do without its field.
    if (read.has(slot) || partial || (column && needsValue(column))) throw lacks(`no column '${field}'`);
    return undefined;
  });
  const fillsNone = indexes.every((index) => index === undefined);
  if (fillsNone && mapping.outputs.some(({ slot }) => slot < indexes.length)) throw lacks("none of the load's columns");
  return indexes;
}
