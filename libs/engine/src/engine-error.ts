import { type ErrorCode, messageOf, ThetisError } from '@thetis/errors';

const LONGEST_DETAIL = 500;
const BAD_DATA_MARK = 'thetis-invalid-data:';
/** How a message starts until the file is known. */
export const PARQUET_FAULT = 'A Parquet file ';

/** SQL that fails its statement with an `invalid-data` error. Each part of the message is SQL for a value. */
export function raise(parts: readonly string[]): string {
  return `error(concat('${BAD_DATA_MARK}', ${parts.join(', ')}))`;
}

/** The first pattern that matches DuckDB's message decides. `$1` in the text is the pattern's group. */
const RULES: readonly (readonly [pattern: RegExp, code: ErrorCode, text: string])[] = [
  [new RegExp(`^Invalid Input Error: ${BAD_DATA_MARK}(.*)`, 's'), 'invalid-data', '$1'],
  [/^[\w ]+: CSV Error.*\nInvalid unicode/s, 'invalid-data', 'The rows hold text that is not valid UTF-8'],
  [
    /^[\w ]+: CSV Error.*?\nError when converting column "\w+"\. ([^\n]*)/s,
    'invalid-data',
    'Bad value from a source: $1',
  ],
  [/^[\w ]+: CSV Error/, 'invalid-data', 'The rows are not well-formed CSV'],
  [/^[\w ]+: Invalid string encoding found in Parquet/, 'invalid-data', `${PARQUET_FAULT}holds text that is not UTF-8`],
  [
    /^Invalid Input Error: Failed to read file ".*?": Unsupported compression codec "(\w+)"/,
    'unsupported',
    `${PARQUET_FAULT}is compressed with $1, which is not supported`,
  ],
  [/^Invalid Input Error: Failed to read file ".*?": (.*)/, 'invalid-data', `${PARQUET_FAULT}is damaged: $1`],
  [
    /^Invalid Error: (Out of buffer|TProtocol.*|invalid TType|don't know what type|Parquet file.*|.*GZIP.*)/,
    'invalid-data',
    `${PARQUET_FAULT}is damaged: $1`,
  ],
  [/^Invalid Input Error: More than one row returned/, 'subquery-rows', 'Subquery returns more than 1 row'],
  [/^Invalid Input Error: (.*)/, 'invalid-argument', '$1'],
  [
    /^(?:Out of Range|Conversion|Decimal) Error: (.*?)(?:\.? You might want| when casting from source|$)/m,
    'out-of-range',
    '$1',
  ],
  [
    /^Out of Memory Error: .*max_temp_directory_size/s,
    'out-of-resources',
    'The disk has no room for the query to spill',
  ],
  [/^Out of Memory Error|could not allocate|failed to pin/, 'out-of-resources', 'Out of memory; see --memory-limit'],
  [/^FATAL Error|database has been invalidated/, 'unavailable', 'The engine has stopped after a fault; restart Thetis'],
  [/No space left on device|Disk quota exceeded/, 'out-of-resources', 'The disk is full'],
  [
    /^Catalog Error: Table with name/,
    'table-changed',
    'A table was changed or dropped while the statement was starting',
  ],
  [/Max expression depth limit/, 'limit-exceeded', 'The statement is nested too deeply'],
  [/^Not implemented Error: (.*)/, 'unsupported', 'The engine cannot run this statement: $1'],
  [/^Binder Error: (.*correlated.*)/i, 'unsupported', 'The engine cannot run this statement: $1'],
  [/^(\w[\w ]*) Error: /, 'internal', 'The engine failed ($1 error); the log has the details'],
];

/** DuckDB's messages quote generated SQL and name files, so only the cause keeps them whole. */
export function toThetisError(cause: unknown): ThetisError {
  if (cause instanceof ThetisError) return cause;
  const message = messageOf(cause).replace(/^Failed to [a-z ]+: /, '');
  for (const [pattern, code, text] of RULES) {
    const match = pattern.exec(message);
    if (!match) continue;
    const detail = (match[1] ?? '').slice(0, LONGEST_DETAIL);
    return new ThetisError(code, text.split('$1').join(detail), { cause });
  }
  return new ThetisError('internal', 'The engine failed; the log has the details', { cause });
}
