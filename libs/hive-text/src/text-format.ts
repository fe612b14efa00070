import { unsupported } from '@thetis/errors';
import type { TextFormat } from '@thetis/lake';
import type { Properties } from '@thetis/types';
import { flagOf, SERDE } from './parameters';

const KINDS: ReadonlyMap<string, TextFormat['kind']> = new Map([
  ['org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe', 'lazy-simple'],
  ['org.apache.hadoop.hive.serde2.MultiDelimitSerDe', 'lazy-simple'],
  ['org.apache.hadoop.hive.contrib.serde2.MultiDelimitSerDe', 'lazy-simple'],
  ['org.apache.hadoop.hive.serde2.OpenCSVSerde', 'open-csv'],
  ['org.apache.hive.hcatalog.data.JsonSerDe', 'json'],
  ['org.apache.hadoop.hive.serde2.JsonSerDe', 'json'],
  ['org.openx.data.jsonserde.JsonSerDe', 'json'],
]);

const TEXT_INPUT = 'org.apache.hadoop.mapred.TextInputFormat';

/** All that these SerDes and their input format read. The rest, such as statistics, stays out of a cache's key. */
const READ_PARAMETERS = [
  /^(serialization|hive\.serialization|hive\.lazysimple|skip|mapping|json|text|textinputformat)\./,
  /\.delim$|^(separator|quote|escape)Char$/,
  /^(timestamp\.formats|ignore\.malformed\.json|dots\.in\.keys|case\.insensitive|use\.null\.for\.invalid\.data)$/,
];

/**
 * The format of a table or a partition, if its SerDe is one for text. `parameters` are the SerDe's, overridden by the
 * table's.
 */
export function textFormatOf(serde: string, inputFormat: string, parameters: Properties): TextFormat | undefined {
  const kind = KINDS.get(serde);
  if (kind === undefined) return undefined;
  if (inputFormat !== TEXT_INPUT) throw unsupported(`The input format ${inputFormat}`);
  if (flagOf(parameters, 'strip.outer.array')) throw unsupported("The table's parameter 'strip.outer.array'");
  const read = Object.entries(parameters).filter(([name]) => READ_PARAMETERS.some((pattern) => pattern.test(name)));
  return { kind, parameters: { ...Object.fromEntries(read.sort()), [SERDE]: serde } };
}
