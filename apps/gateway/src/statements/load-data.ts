import { ThetisError, unsupported } from '@thetis/errors';
import type { LoadDataStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { noteWrite } from './dml/transaction';
import { internalTableNamed } from './names';
import type { Result } from './result';

/** The properties that Doris's statement takes. Each is the Stream Load header of its name. */
const PROPERTIES = [
  'max_filter_ratio',
  'timeout',
  'strict_mode',
  'timezone',
  'exec_mem_limit',
  'trim_double_quotes',
  'enclose',
  'escape',
];

/** A delimiter may be given as its bytes, or spelled as a header spells it. */
const asHeader = (delimiter: string): string =>
  delimiter.startsWith('\\') && delimiter.length > 1 ? delimiter : `\\x${Buffer.from(delimiter).toString('hex')}`;

function headersOf({
  columnSeparator,
  lineDelimiter,
  skippedLines,
  properties,
}: LoadDataStatement): Record<string, string> {
  const unknown = Object.keys(properties).find((key) => !PROPERTIES.includes(key));
  if (unknown !== undefined) {
    throw new ThetisError(
      'invalid-argument',
      `LOAD DATA has no property '${unknown}'; it has ${PROPERTIES.join(', ')}`,
    );
  }
  return {
    ...properties,
    ...(columnSeparator !== undefined && { column_separator: asHeader(columnSeparator) }),
    ...(lineDelimiter !== undefined && { line_delimiter: asHeader(lineDelimiter) }),
    ...(skippedLines !== undefined && { skip_lines: String(skippedLines) }),
  };
}

/** As in Doris, it is a Stream Load whose body comes over the MySQL connection. */
export async function loadData(statement: LoadDataStatement, context: StatementContext): Promise<Result> {
  const { session, variables, loads, call } = context;
  const file = session.client.readFile(statement.file);
  if (statement.fields || statement.assignments.length > 0 || statement.partitions) throw unsupported('A column list');
  const { database, name } = await internalTableNamed(statement.table, 'LOAD DATA', context);
  const request = { database, table: name, timeZone: variables.text('time_zone'), headers: headersOf(statement) };
  const reply = await loads.streamLoad(request, file, call);
  if (reply.Status !== 'Success') {
    call.signal.throwIfAborted();
    throw new ThetisError('invalid-query', reply.Message);
  }
  noteWrite(session);
  if (reply.NumberNulledValues > 0) session.warn(reply.Message, 'invalid-data');
  const { NumberLoadedRows: rows, NumberFilteredRows: skipped } = reply;
  const info = `Records: ${rows}  Deleted: 0  Skipped: ${skipped}  Warnings: ${session.conditions.length}`;
  return { kind: 'ok', affectedRows: rows, info };
}
