import type { StreamLoadRequest } from '@thetis/contracts';
import { ThetisError, unsupported } from '@thetis/errors';
import type { DelimitedFormat } from '@thetis/formats';

type Headers = StreamLoadRequest['headers'];

const DEFAULT_TIMEOUT_SECONDS = 600;
const MAX_TIMEOUT_SECONDS = 259_200;
const MAX_DELIMITER_BYTES = 50;

const OFF = /^false$/i;
const NEVER = /(?!)/;

/** Headers that change a load's result in Doris, each with the values that ask for what Thetis does anyway. */
const RESULT_HEADERS: Readonly<Record<string, RegExp>> = {
  format: /^csv$/i,
  compress_type: /^plain$/i,
  'content-encoding': /^identity$/i,
  'content-range': NEVER,
  columns: NEVER,
  hidden_columns: NEVER,
  where: NEVER,
  sql: NEVER,
  enclose: NEVER,
  escape: NEVER,
  trim_double_quotes: OFF,
  empty_field_as_null: OFF,
  max_filter_ratio: /^0(\.0*)?$/,
  strict_mode: OFF,
  timezone: NEVER,
  time_zone: NEVER,
  partition: NEVER,
  partitions: NEVER,
  temporary_partitions: NEVER,
  negative: OFF,
  merge_type: /^append$/i,
  delete: NEVER,
  'function_column.sequence_col': NEVER,
  partial_columns: OFF,
  unique_key_update_mode: /^upsert$/i,
  partial_update_new_key_behavior: /^append$/i,
  two_phase_commit: OFF,
  txn_id: NEVER,
  txn_operation: NEVER,
  group_commit: /^(off|sync)_mode$/i,
  jsonpaths: NEVER,
  json_root: NEVER,
  strip_outer_array: OFF,
  read_json_by_line: OFF,
  num_as_string: OFF,
};

interface LoadOptions {
  readonly format: DelimitedFormat;
  readonly timeoutSeconds: number;
}

/** As in Doris, a header with an empty value counts as absent. */
export function loadOptionsOf(headers: Headers): LoadOptions {
  for (const [name, harmless] of Object.entries(RESULT_HEADERS)) {
    const value = headers[name];
    if (value && !harmless.test(value)) throw unsupported(`The Stream Load header '${name}: ${value}'`);
  }
  if (headers['content-type']?.toLowerCase().startsWith('multipart/form-data; boundary=')) {
    throw unsupported('A form upload (curl -F, where -T sends the file itself)');
  }
  const columnSeparator = delimiterOf('column_separator', headers.column_separator || '\t');
  const lineDelimiter = delimiterOf('line_delimiter', headers.line_delimiter || '\n');
  if (columnSeparator.includes(lineDelimiter)) {
    throw new ThetisError('invalid-argument', "The header 'column_separator' must not contain the line delimiter");
  }
  const skipped = headers.skip_lines || '0';
  if (!/^\d{1,15}$/.test(skipped)) throw invalid('skip_lines', 'a whole number', skipped);
  return {
    format: { columnSeparator, lineDelimiter, skippedLines: Number(skipped) },
    timeoutSeconds: timeoutOf(headers.timeout),
  };
}

const ESCAPES: Readonly<Record<string, string>> = { '\\t': '\t', '\\n': '\n', '\\r': '\r', '\\\\': '\\' };

function delimiterOf(name: string, text: string): Buffer {
  const isHex = /^\\x/i.test(text);
  if (isHex && !/^(\\x([0-9a-f]{2})+)+$/i.test(text))
    throw invalid(name, 'pairs of hexadecimal digits after \\x', text);
  const bytes = isHex
    ? Buffer.from(text.replaceAll(/\\x/gi, ''), 'hex')
    : Buffer.from(text.replaceAll(/\\[tnr\\]/g, (escape) => ESCAPES[escape] ?? escape));
  if (bytes.length > MAX_DELIMITER_BYTES) throw invalid(name, `at most ${MAX_DELIMITER_BYTES} bytes`, text);
  return bytes;
}

function timeoutOf(text: string | undefined): number {
  if (!text) return DEFAULT_TIMEOUT_SECONDS;
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MAX_TIMEOUT_SECONDS) return Number(text);
  throw invalid('timeout', `from 1 to ${MAX_TIMEOUT_SECONDS} seconds`, text);
}

function invalid(name: string, expected: string, value: string): ThetisError {
  return new ThetisError('invalid-argument', `The header '${name}' must be ${expected}, not '${value}'`);
}
