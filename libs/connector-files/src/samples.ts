import { isColumnar } from '@thetis/formats';
import type { StoredFile } from '@thetis/storage';
import { STRING } from '@thetis/types';
import { columnNames } from './column-names';
import type { FileCall } from './file-table';
import type { FooterReaders } from './footer-readers';
import type { FileColumns } from './merge-columns';
import { inFile, type OpenFile } from './open-file';
import { orcColumns } from './orc-file';
import { csvColumns, jsonColumns, type TextColumns } from './text-columns';

const MOST_SAMPLED_FILES = 100;
const SAMPLED_AT_ONCE = 8;
/** Shared by the files that are sampled. */
const JSON_SAMPLE_BYTES = 4 << 20;

export interface Sampled extends FileColumns, Omit<TextColumns, 'names'> {
  readonly rowCount?: number;
}

/** Evenly spaced, with the first and the last. */
export function sampleOf(files: readonly StoredFile[]): readonly StoredFile[] {
  if (files.length <= MOST_SAMPLED_FILES) return files;
  const step = (files.length - 1) / (MOST_SAMPLED_FILES - 1);
  return Array.from({ length: MOST_SAMPLED_FILES }, (_, index) => files[Math.round(index * step)] ?? []).flat();
}

async function sample(call: FileCall, open: OpenFile, among: number, footers: FooterReaders): Promise<Sampled> {
  const { format, declared } = call;
  const { location } = open.file;
  if (isColumnar(format)) {
    if (format.kind === 'orc') return { location, ...(await orcColumns(open, footers)) };
    const { columns, rowCount } = await footers.ofFile(open);
    const names = columnNames(columns.map(({ name }) => name));
    return { location, rowCount, columns: columns.map(({ type }, index) => ({ name: names[index] ?? '', type })) };
  }
  const { names, ...notes } =
    format.kind === 'csv'
      ? await csvColumns(open, format, declared)
      : await jsonColumns(open, format, JSON_SAMPLE_BYTES / among);
  return { location, ...notes, columns: names.map((name) => ({ name, type: STRING })) };
}

/** The first file to fail is the one reported, whichever answered first. */
export async function sampleAll(
  call: FileCall,
  files: readonly OpenFile[],
  footers: FooterReaders,
): Promise<Sampled[]> {
  const sampled: Sampled[] = [];
  for (let start = 0; start < files.length; start += SAMPLED_AT_ONCE) {
    const some = files.slice(start, start + SAMPLED_AT_ONCE).map((open) =>
      sample(call, open, files.length, footers).catch((error: unknown) => {
        throw inFile(open.file, error);
      }),
    );
    for (const result of await Promise.allSettled(some)) {
      if (result.status === 'rejected') throw result.reason;
      sampled.push(result.value);
    }
  }
  return sampled;
}
