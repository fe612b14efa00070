import { unsupported } from '@thetis/errors';
import type { TextFormat } from '@thetis/lake';
import type { Properties } from '@thetis/types';

const ANY = /^/;
const CHARACTER = /^[ -~]$/;
const OFF = /^false$/i;

/** By an option's name in lower case: the parameter that it becomes, and the values that we can honour. */
type Options = Readonly<Record<string, readonly [parameter: string | undefined, values: RegExp]>>;

const SHARED: Options = {
  linesep: ['textinputformat.record.delimiter', /./s],
  encoding: ['serialization.encoding', ANY],
  charset: ['serialization.encoding', ANY],
  timezone: ['timezone', ANY],
  mode: [undefined, /^permissive$/i],
  multiline: [undefined, OFF],
};

const DELIMITER = /^(\\t|[^\\]+)$/;

const OPTIONS: Readonly<Record<'csv' | 'json', Options>> = {
  json: SHARED,
  csv: {
    ...SHARED,
    sep: ['sep', DELIMITER],
    delimiter: ['sep', DELIMITER],
    quote: ['quote', CHARACTER],
    escape: ['escape', CHARACTER],
    comment: ['comment', CHARACTER],
    header: ['header', /^(true|false)$/i],
    nullvalue: ['nullvalue', ANY],
    ignoreleadingwhitespace: [undefined, OFF],
    ignoretrailingwhitespace: [undefined, OFF],
  },
};

/** They bear only on writing, or on inferring the schema that the table now has. */
const WITHOUT_EFFECT = new Set(
  `path serialization.format compression codec quoteall escapequotes ignorenullfields maxrecordsperfile partitionoverwritemode
  inferschema preferdate samplingratio mergeschema overwriteschema primitivesasstring prefersdecimal dropfieldifallnull`.split(
    /\s+/,
  ),
);

/** The format of a table that Spark made `USING csv` or `USING json`. Throws for an option that we cannot honour. */
export function sparkFormatOf(
  source: 'csv' | 'json',
  options: Properties,
  columns: readonly { readonly name: string }[],
): TextFormat {
  if (columns.some(({ name }) => name === '_corrupt_record')) throw unsupported("Spark's column '_corrupt_record'");
  const parameters: Record<string, string> = {};
  // Of two spellings, `sep` and `encoding` count, and they sort last.
  const given = Object.entries(options).map(([name, value]) => [name.toLowerCase(), value, name] as const);
  for (const [key, value, name] of given.sort()) {
    if (WITHOUT_EFFECT.has(key)) continue;
    const [parameter, values] = Object.hasOwn(OPTIONS[source], key) ? (OPTIONS[source][key] ?? []) : [];
    if (!values?.test(value)) throw unsupported(`Spark's option '${name}'${values ? ` = '${value}'` : ''}`);
    if (parameter !== undefined) parameters[parameter] = value;
  }
  return { kind: `spark-${source}`, parameters };
}

/** Spark reads a time that names no zone on its session's clock. */
export function inSessionZone(format: TextFormat, timezone: string): TextFormat {
  return format.kind.startsWith('spark-') ? { ...format, parameters: { timezone, ...format.parameters } } : format;
}
