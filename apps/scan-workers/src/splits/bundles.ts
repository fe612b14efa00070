import type { Split } from '@thetis/connector-api';
import { type DataFile, isLakeSplit, type LakeSchema, type LakeSplit } from '@thetis/lake';

/** A bundle is one message, and is read again whole if its worker is lost. */
const MOST_FILES = 128;
const MOST_BYTES = 1 << 30;

/** A lake's split, with more files of its schema. A call and a query for each small file would cost more than its rows. */
export interface Bundle extends LakeSplit {
  readonly others?: readonly DataFile[];
}

/** One worker's share of a scan, with a lake's files in bundles. */
export function bundled(share: readonly Split[]): readonly Split[] {
  if (!share.every(isLakeSplit)) return share;
  const bundles: Bundle[] = [];
  const filling = new Map<LakeSchema, { others: DataFile[]; bytes: number }>();
  for (const split of share) {
    const { schema, file } = split;
    const last = filling.get(schema);
    if (last && last.others.length + 1 < MOST_FILES && last.bytes + file.size <= MOST_BYTES) {
      last.others.push(file);
      last.bytes += file.size;
    } else {
      const others: DataFile[] = [];
      filling.set(schema, { others, bytes: file.size });
      bundles.push({ ...split, others });
    }
  }
  return bundles;
}
