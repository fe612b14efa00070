import { isColumnar } from '@thetis/formats';
import type { FileCall } from './file-table';
import { decodeBlocks, inFile, type OpenFile, refuseBadRecord } from './open-file';
import type { Sampled } from './samples';

/** What the decoder has to say of a file's first records. If they gave no column, it throws why. */
export async function decoderWarnings({ format }: FileCall, open?: OpenFile, sampled?: Sampled): Promise<string[]> {
  if (!open || !sampled || isColumnar(format)) return [];
  const { file } = open;
  const fields = sampled.header ?? sampled.columns.map(({ name }) => name);
  try {
    for await (const block of decodeBlocks(open, format, fields.length > 0 ? fields : [''])) {
      if (fields.length === 0) refuseBadRecord(file, block);
      if (block.rowCount > 0) return (block.warnings ?? []).map((warning) => `In '${file.location}': ${warning}`);
    }
    return [];
  } catch (error) {
    throw inFile(file, error);
  }
}

function schemaWarnings({ declared = [], format }: FileCall, { location, columns, partial }: Sampled): string[] {
  if (columns.length === 0 || (format.kind === 'json' && format.options.paths)) return [];
  const absent = declared.find(({ name }) => !columns.some((column) => column.name === name));
  if (absent && !partial) return [`'${location}' has no '${absent.name}' of csv_schema, which is read as NULL`];
  const hasMore = columns.some(({ name }) => name === '');
  return hasMore ? [`'${location}' has more fields than csv_schema, and the others are left out`] : [];
}

/** Where the columns may not be those that the user has in mind. */
export function columnWarnings(call: FileCall, sampled: readonly Sampled[], fileCount: number): string[] {
  if (call.declared) return sampled.flatMap((each) => schemaWarnings(call, each));
  const warnings: string[] = [];
  const titled = sampled.find(({ header }) => header?.includes(''));
  if (titled) {
    warnings.push(`The header of '${titled.location}' has a field with no name. If it is a title, set skip_lines`);
  }
  if (sampled.length < fileCount || sampled.some(({ partial }) => partial)) {
    warnings.push(`The columns of '${call.pattern}' are those of a sample: one that occurs only elsewhere is left out`);
  }
  return warnings;
}
