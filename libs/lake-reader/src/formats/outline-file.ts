import type { CachedObject } from '@thetis/file-cache';
import type { LakeFormat } from '@thetis/lake';
import { outlineOrc } from './orc';
import type { Asking, Outline } from './outline';
import { outlineParquet } from './parquet';
import { outlineText } from './text';

export async function outlineFile(object: CachedObject, format: LakeFormat, asking: Asking): Promise<Outline> {
  if ('parameters' in format) return outlineText(object, format, asking);
  return format.kind === 'orc' ? outlineOrc(object, format.proleptic, asking) : outlineParquet(object, asking);
}
