import { fieldName, raise, type Rows, writeCast } from '@thetis/engine';
import { DUCKDB } from '@thetis/sql-writer';
import { type ColumnDefinition, type DataType, DOUBLE, formatType, isText, sameType, STRING } from '@thetis/types';

const SHOWN_CHARACTERS = 60;

export interface AssignmentRules {
  /** Whether an error names its row. Numbering the rows confines the work to one thread. */
  readonly numbered: boolean;
  /** With a sequence, a value that does not convert becomes NULL where that is allowed, and advances the sequence. */
  readonly nullCounter?: string;
}

interface Field {
  readonly column: ColumnDefinition;
  /** The SQL names of the value as it came, and after the cast. */
  readonly given: string;
  readonly converted: string;
  readonly givenType: DataType;
}

/** Converts rows to the columns' types, and fails the statement at a value that does not fit. */
export function assignRows(source: Rows, columns: readonly ColumnDefinition[], rules: AssignmentRules): Rows {
  const fields = columns.map((column, index): Field => {
    const givenType = source.types[index];
    if (!givenType) throw new Error(`No value is given for column '${column.name}'`);
    return { column, given: fieldName(index), converted: `v${index}`, givenType };
  });
  // Each layer refers to the one below by name, so no expression is evaluated twice.
  const casts = fields.map(({ column, given, converted, givenType }) => {
    // A cast to sized text would cut it short.
    return `${writeCast(given, givenType, isText(column.type) ? STRING : column.type)} AS ${converted}`;
  });
  if (rules.numbered) casts.push('row_number() OVER () AS row_index');
  const checked = fields.map((field) => `${writeChecked(field, rules)} AS ${field.given}`);
  return {
    from: `(SELECT ${checked.join(', ')} FROM (SELECT *, ${casts.join(', ')} FROM ${source.from} AS given) AS converted)`,
    types: columns.map(({ type }) => type),
  };
}

function writeChecked(
  { column, given, converted, givenType }: Field,
  { numbered, nullCounter }: AssignmentRules,
): string {
  const { type, nullable } = column;
  const text = writeCast(given, givenType, STRING);
  const value = `'Value ''' || left(${text}, ${SHOWN_CHARACTERS}) || if(length(${text}) > ${SHOWN_CHARACTERS}, '...''', '''')`;
  const fail = (subject: string, fault: string): string =>
    raise(
      `${subject} || ${DUCKDB.string(` ${fault} column '${column.name}' (${formatType(type)}${nullable ? '' : ' NOT NULL'})`)}${
        numbered ? " || ' at row ' || row_index" : ''
      }`,
    );

  const ifNull = [`WHEN ${given} IS NULL THEN ${nullable ? 'NULL' : fail("'NULL'", 'is not allowed in')}`];
  if (nullCounter !== undefined && nullable) {
    if (type.kind === 'decimal') {
      ifNull.push(`WHEN isfinite(${writeCast(given, givenType, DOUBLE)}) THEN ${fail(value, 'is out of range for')}`);
    }
    ifNull.push(`WHEN nextval('${nullCounter}') > 0 THEN NULL`);
  } else {
    ifNull.push(`ELSE ${fail(value, 'is invalid or out of range for')}`);
  }

  const checks: string[] = [];
  const alwaysConverts = sameType(givenType, type) || isText(type);
  if (!nullable || !alwaysConverts) checks.push(`WHEN ${converted} IS NULL THEN CASE ${ifNull.join(' ')} END`);
  if (type.kind === 'char' || type.kind === 'varchar') {
    const tooLong = fail(`${value} || ' of ' || strlen(${converted}) || ' bytes'`, 'is too long for');
    checks.push(`WHEN strlen(${converted}) > ${type.length} THEN ${tooLong}`);
  }
  return checks.length === 0 ? converted : `CASE ${checks.join(' ')} ELSE ${converted} END`;
}
