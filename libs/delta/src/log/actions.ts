import { messageOf, ThetisError } from '@thetis/errors';
import { z } from 'zod';

const count = z.int().min(0);
const textMap = z.record(z.string(), z.string().nullish()).nullish();

const VECTOR = z.object({
  storageType: z.string(),
  pathOrInlineDv: z.string(),
  offset: count.nullish(),
  sizeInBytes: count,
  cardinality: count,
});
const REMOVE = z.object({ path: z.string().min(1), deletionVector: VECTOR.nullish() });
const ADD = REMOVE.extend({
  partitionValues: textMap,
  size: count,
  modificationTime: z.number().nullish(),
  stats: z.string().nullish(),
});
const METADATA = z.object({
  id: z.string(),
  description: z.string().nullish(),
  format: z.object({ provider: z.string() }).nullish(),
  schemaString: z.string().nullish(),
  partitionColumns: z.array(z.string()).nullish(),
  configuration: textMap,
});
const PROTOCOL = z.object({ minReaderVersion: count, readerFeatures: z.array(z.string()).nullish() });

/** Other actions, and other fields, are the writers' concern. */
const ACTION = z.object({
  add: ADD.nullish(),
  remove: REMOVE.nullish(),
  metaData: METADATA.nullish(),
  protocol: PROTOCOL.nullish(),
  sidecar: z.object({ path: z.string().min(1) }).nullish(),
});

export type VectorDescriptor = z.infer<typeof VECTOR>;
export type FileAction = z.infer<typeof REMOVE>;
export type AddAction = z.infer<typeof ADD>;
export type Metadata = z.infer<typeof METADATA>;
export type Protocol = z.infer<typeof PROTOCOL>;
export type Action = z.infer<typeof ACTION>;

export function damagedLog(location: string, cause: string): ThetisError {
  return new ThetisError('invalid-data', `The Delta Lake log at '${location}' is damaged: ${cause}`);
}

/** `place` says where in the file the text is. */
export function parseAction(text: string, location: string, place: string): Action {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw damagedLog(location, `${place} is no JSON (${messageOf(error).slice(0, 100)})`);
  }
  const { data, error } = ACTION.safeParse(json);
  if (data) return data;
  throw damagedLog(location, `${place} has no valid '${error.issues[0]?.path.join('.').slice(0, 100) || 'action'}'`);
}
