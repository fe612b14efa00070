import { ThetisError } from '@thetis/errors';
import { bindLoadData } from '@thetis/sql-binder';
import type { LoadDataStatement } from '@thetis/sql-parser';
import type { StatementContext } from './context';
import { noteWrite } from './dml/transaction';
import { bindContext } from './planning';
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
  const { table, partitions, unused, ...mapping } = await bindLoadData(statement, await bindContext(context));
  for (const name of unused) session.warn(`The field '${name}' is no column, and is skipped`, 'unknown-column');
  const request = {
    database: table.database,
    table: table.name,
    timeZone: variables.text('time_zone'),
    headers: headersOf(statement),
    bound: { table, partitions, mapping },
  };
  const reply = await loads.streamLoad(request, file, call);
  if (reply.Status !== 'Success') {
    call.signal.throwIfAborted();
    throw new ThetisError('invalid-data', reply.Message);
  }
  noteWrite(session);
  if (reply.NumberNulledValues > 0) session.warn(reply.Message, 'invalid-data');
  const { NumberLoadedRows: rows, NumberFilteredRows: skipped } = reply;
  const info = `Records: ${rows}  Deleted: 0  Skipped: ${skipped}  Warnings: ${session.conditions.length}`;
  return { kind: 'ok', affectedRows: rows, info };
}
