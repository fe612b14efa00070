import { unsupported } from '@thetis/errors';
import { type Compression, compressionNamed, compressionOfPath } from '../compression/compression';
import { JSON_OPTION_NAMES, readJsonOptions } from '../json/json-options';
import { encodingNamed } from '../text/encodings';
import { CSV_OPTION_NAMES, readCsvOptions, readDelimiter } from './csv-options';
import type { FileFormat } from './file-format';
import { invalidOption, type OptionNoun, OptionReader } from './option-reader';

/** The name is that of ORC's own setting. */
export const PROLEPTIC_OPTION = 'orc.proleptic.gregorian.default';

/** The keys that `parseFileFormat` reads. */
export const FORMAT_OPTIONS: ReadonlySet<string> = new Set([
  'format',
  'compress_type',
  'content-encoding',
  'encoding',
  PROLEPTIC_OPTION,
  ...CSV_OPTION_NAMES,
  ...JSON_OPTION_NAMES,
]);

const HEADER_ROWS = new Map<string, 0 | 1 | 2>([
  ['csv', 0],
  ['csv_with_names', 1],
  ['csv_with_names_and_types', 2],
]);
const OTHER_FORMATS = /^(avro|arrow|wal|native|hive_text)$/;

/** With another format, each of these shows that the user expects what will not happen. */
const JSON_ONLY = ['jsonpaths', 'json_root', 'strip_outer_array', 'read_json_by_line', 'num_as_string'];
const CSV_ONLY = ['skip_lines', 'empty_field_as_null'];

/** Reads Stream Load's headers, or the properties of the same names, from keys in lower case. It leaves the others. */
export function parseFileFormat(given: Readonly<Record<string, string | undefined>>, noun: OptionNoun): FileFormat {
  const options = new OptionReader(given, noun);
  const spelled = options.text('format') ?? 'csv';
  const name = spelled.toLowerCase();
  const compression = readCompression(options);
  const stored = compression === undefined ? {} : { compression };

  if (name !== 'orc') refuseAny(options, [PROLEPTIC_OPTION], name);
  if (name === 'parquet' || name === 'orc') {
    refuseAny(options, [...JSON_ONLY, ...CSV_ONLY, 'encoding'], name);
    const isSaid = options.text(PROLEPTIC_OPTION) !== undefined;
    return { kind: name, ...stored, ...(isSaid && { proleptic: options.flag(PROLEPTIC_OPTION) }) };
  }
  const text = { ...stored, ...readEncoding(options) };
  if (name === 'json') {
    refuseAny(options, CSV_ONLY, name);
    const lineDelimiter = readDelimiter(options, 'line_delimiter');
    const json = readJsonOptions((option) => options.text(option));
    return { kind: 'json', ...text, options: json, ...(lineDelimiter && { lineDelimiter }) };
  }
  const headerRows = HEADER_ROWS.get(name);
  if (headerRows === undefined) {
    if (OTHER_FORMATS.test(name)) throw unsupported(`The format '${spelled}'`);
    throw invalidOption(noun, 'format', `${[...HEADER_ROWS.keys()].join(', ')}, json, parquet or orc`, spelled);
  }
  refuseAny(options, JSON_ONLY, name);
  return { kind: 'csv', ...text, ...readCsvOptions(options), headerRows };
}

/** What a file's suffixes say, as options that the user's own are to override. */
export function formatOptionsOfPath(path: string): { format?: string; compress_type?: string } {
  const compression = compressionOfPath(path);
  const inner = compression === undefined ? path : path.replace(/\.[^.]*$/, '');
  const suffix = /\.(parquet|orc|avro|json|jsonl|ndjson)$/i.exec(inner)?.[1]?.toLowerCase();
  return {
    ...(suffix && { format: suffix.includes('json') ? 'json' : suffix }),
    ...(compression && { compress_type: compression }),
  };
}

function readCompression(options: OptionReader): Compression | 'none' | undefined {
  const named = options.text('compress_type');
  const declared = named === undefined ? undefined : compressionNamed(named);
  const coding = options.text('content-encoding')?.toLowerCase() ?? 'identity';
  if (coding === 'identity') return declared;
  if (!/^(gzip|deflate|zstd)$/.test(coding)) throw unsupported(`The ${options.noun} 'content-encoding: ${coding}'`);
  const coded = compressionNamed(coding);
  if (declared === undefined || declared === 'none' || declared === coded) return coded;
  throw options.conflict('compress_type', `says ${named ?? declared}, but 'content-encoding' says ${coding}`);
}

function readEncoding(options: OptionReader): { encoding?: string } {
  const name = options.text('encoding');
  if (name === undefined) return {};
  const encoding = encodingNamed(name);
  if (encoding !== undefined) return { encoding };
  throw invalidOption(options.noun, 'encoding', 'an encoding such as utf-8, utf-16le, windows-1252 or gb18030', name);
}

function refuseAny(options: OptionReader, names: readonly string[], format: string): void {
  const name = names.find((candidate) => !/^(false|0)$/i.test(options.text(candidate) ?? 'false'));
  if (name !== undefined) throw options.conflict(name, `does not apply to the format ${format}; set 'format'`);
}
