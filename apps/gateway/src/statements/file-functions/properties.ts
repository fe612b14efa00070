import type { FileCall } from '@thetis/connector-files';
import type { NodeInfo } from '@thetis/contracts';
import { ThetisError, unknownName, unsupported } from '@thetis/errors';
import { FORMAT_OPTIONS, formatOptionsOfPath, isColumnar, parseFileFormat } from '@thetis/formats';
import { loadSpecOf } from '@thetis/sql-binder';
import { splitStorageProperties, type StorageKind, storageSpec } from '@thetis/storage';
import type { Properties } from '@thetis/types';
import { findNode } from '../../nodes/find-node';
import { parseCsvSchema } from './csv-schema';

export const FILE_FUNCTIONS: readonly StorageKind[] = ['s3', 'hdfs', 'local'];

const LOCATION_KEYS: Readonly<Record<StorageKind, string>> = { s3: 'uri', hdfs: 'uri', local: 'file_path' };
const LOCAL_KEYS = ['backend_id', 'shared_storage'];
const SCHEMA_KEYS = ['strict_mode', 'date_order', 'decimal_separator'];
const OWN_KEYS = ['csv_schema', 'json_paths', 'path_partition_keys', ...SCHEMA_KEYS];
/** They ask for a thing that is not built, unless they are false. */
const REFUSED = /^(resource|enable_mapping_\w+)$/;

const invalid = (message: string): ThetisError => new ThetisError('invalid-argument', message);

function checkedOptions(kind: StorageKind, given: Properties): Properties {
  const known = [LOCATION_KEYS[kind], ...FORMAT_OPTIONS, ...OWN_KEYS, ...(kind === 'local' ? LOCAL_KEYS : [])];
  const options = new Map<string, string>();
  for (const [written, value] of Object.entries(given)) {
    const key = written.toLowerCase();
    if (REFUSED.test(key)) {
      if (!/^false$/i.test(value)) throw unsupported(`The property '${written}' of ${kind}()`);
    } else if (!known.includes(key)) {
      throw unknownName('invalid-argument', `${kind}() takes no property '${written}'`, key, known);
    }
    const name = key === 'json_paths' ? 'jsonpaths' : key;
    if (options.has(name)) throw invalid(`${kind}() has the property '${name}' twice`);
    options.set(name, value);
  }
  return Object.fromEntries(options);
}

/** Two workers may have different files under one path, so one reads them all unless the user says that they do not. */
function workerOf(
  { backend_id: id, shared_storage: shared = 'false' }: Properties,
  nodes: readonly NodeInfo[],
): number | undefined {
  if (!/^(true|false)$/i.test(shared))
    throw invalid(`The property 'shared_storage' must be true or false, not '${shared}'`);
  if (id) return findNode(id, 'backend', nodes).id;
  if (shared.toLowerCase() === 'true') return undefined;
  const mix = nodes.find(({ role }) => role === 'mix');
  if (!mix) throw new ThetisError('unavailable', 'The mix worker, which local() reads from, has not started');
  return mix.id;
}

function pathKeysOf({ path_partition_keys: text = '' }: Properties): string[] {
  const keys = text.split(',').flatMap((key) => key.trim().toLowerCase() || []);
  if (new Set(keys).size < keys.length) throw invalid("The property 'path_partition_keys' names a column twice");
  return keys;
}

function schemaOf(options: Properties, { format }: Pick<FileCall, 'format'>): Pick<FileCall, 'declared' | 'strict'> {
  const given = SCHEMA_KEYS.filter((key) => options[key]);
  const text = options['csv_schema']?.trim();
  if (!text) {
    if (given[0]) throw invalid(`The property '${given[0]}' applies only to the types of a csv_schema`);
    return { strict: true };
  }
  if (isColumnar(format)) throw invalid(`The property 'csv_schema' does not apply to the format ${format.kind}`);
  const declared = parseCsvSchema(text);
  const paths = format.kind === 'json' ? format.options.paths : undefined;
  if (paths && paths.length !== declared.length) {
    throw invalid(`csv_schema has ${declared.length} columns, but jsonpaths has ${paths.length} paths`);
  }
  const { strict = true, ...notation } = loadSpecOf(Object.fromEntries(given.map((key) => [key, options[key] ?? ''])));
  return { declared, strict, ...notation };
}

/** Checks all that can be checked without reading a file. */
export function fileCallOf(kind: StorageKind, properties: Properties, nodes: readonly NodeInfo[]): FileCall {
  const { storage, rest } = splitStorageProperties(kind, properties);
  const options = checkedOptions(kind, rest);
  const pattern = options[LOCATION_KEYS[kind]];
  if (!pattern) throw invalid(`${kind}() needs the property '${LOCATION_KEYS[kind]}'`);
  const spec = storageSpec(kind, [pattern], storage);

  // A glob may match files of several compressions, which their first bytes tell apart.
  const { format: bySuffix, compress_type: compression } = formatOptionsOfPath(pattern);
  const named = options['format'] || bySuffix;
  if (named === undefined) throw invalid(`${kind}() needs the property 'format'`);
  const format = parseFileFormat({ compress_type: compression, ...options, format: named }, 'property');
  return {
    storage: spec,
    pattern,
    format,
    ...schemaOf(options, { format }),
    pathKeys: pathKeysOf(options),
    worker: kind === 'local' ? workerOf(options, nodes) : undefined,
  };
}
