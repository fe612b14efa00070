import { string, wholeNumber } from '../clauses/constant';
import { anyWord, columnName, tableName } from '../clauses/name';
import { optionalPartitionNames } from '../clauses/partition-names';
import { optionalProperties } from '../clauses/properties';
import type { Cursor, Phrases, Rule } from '../cursor';
import { expressionOrDefault } from '../queries/values';
import type { LoadDataStatement } from '../syntax/load-data';

export const LOAD_DATA_STATEMENTS: Phrases<Rule<LoadDataStatement>> = { 'LOAD DATA': loadData };

/** What MySQL's statement has, and Doris's lacks. */
const REFUSED: Phrases<string> = {
  REPLACE: 'LOAD DATA … REPLACE',
  'IGNORE INTO': 'LOAD DATA … IGNORE',
  'CHARACTER SET': 'LOAD DATA … CHARACTER SET',
  ENCLOSED: 'ENCLOSED BY',
  OPTIONALLY: 'OPTIONALLY ENCLOSED BY',
  ESCAPED: 'ESCAPED BY',
  'LINES STARTING': 'LINES STARTING BY',
};

function loadData(cursor: Cursor): LoadDataStatement {
  cursor.refuse({ INFILE: "LOAD DATA of a file of the server's, without LOCAL," });
  cursor.expect('LOCAL', 'INFILE');
  const file = string(cursor);
  cursor.refuse(REFUSED);
  cursor.expect('INTO', 'TABLE');
  return {
    kind: 'load-data',
    file,
    table: tableName(cursor),
    partitions: optionalPartitionNames(cursor),
    columnSeparator: terminator(cursor, 'COLUMNS', 'FIELDS'),
    lineDelimiter: terminator(cursor, 'LINES'),
    skippedLines: cursor.accept('IGNORE') ? skippedLines(cursor) : undefined,
    fields: cursor.at('(') ? cursor.tuple(field) : undefined,
    assignments: cursor.accept('SET') ? assignments(cursor) : [],
    properties: optionalProperties(cursor),
  };
}

function terminator(cursor: Cursor, ...openings: string[]): string | undefined {
  cursor.refuse(REFUSED);
  if (!openings.some((opening) => cursor.accept(opening))) return undefined;
  cursor.refuse(REFUSED);
  cursor.expect('TERMINATED', 'BY');
  return string(cursor);
}

function skippedLines(cursor: Cursor): number {
  const count = wholeNumber(cursor);
  if (!cursor.accept('ROWS')) cursor.expect('LINES');
  return count;
}

function field(cursor: Cursor): string {
  return cursor.skip('@') ? `@${anyWord(cursor, 'a variable name')}` : columnName(cursor);
}

/** Doris puts them in parentheses, and MySQL does not. */
function assignments(cursor: Cursor): LoadDataStatement['assignments'] {
  const assignment: Rule<LoadDataStatement['assignments'][number]> = () => {
    const column = columnName(cursor);
    cursor.expect('=');
    return { column, value: expressionOrDefault(cursor) };
  };
  return cursor.at('(') ? cursor.tuple(assignment) : cursor.list(assignment);
}
