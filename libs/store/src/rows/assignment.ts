import { fieldName, raise, type Rows, writeCast } from '@thetis/engine';
import { ThetisError } from '@thetis/errors';
import type { Expr } from '@thetis/query-tree';
import { canCast, hasTooLongMember, isLostInCast } from '@thetis/sql-functions';
import { DUCKDB, writeExpression } from '@thetis/sql-writer';
import {
  type ColumnDefinition,
  type DataType,
  DOUBLE,
  formatType,
  isDocument,
  isNested,
  isSketch,
  isText,
  sameType,
  STRING,
} from '@thetis/types';

const SHOWN_CHARACTERS = 60;

export interface AssignmentRules {
  /** Whether an error names its row. Numbering the rows confines the work to one thread. */
  readonly numbered: boolean;
  /** With a sequence, a value that does not convert becomes NULL where that is allowed, and advances the sequence. */
  readonly nullCounter?: string;
  /** Text that names its own zone converts to this one. Without it, such text is refused. */
  readonly timeZone?: string;
}

interface Field {
  readonly column: ColumnDefinition;
  /** The SQL names of the value as it came, and after the cast. */
  readonly given: string;
  readonly converted: string;
  readonly givenType: DataType;
}

/** Converts rows to the columns' types, and fails the statement at a value that does not fit. */
export function assignRows(
  source: Rows,
  columns: readonly ColumnDefinition[],
  rules: AssignmentRules,
  carried: readonly string[],
): Rows {
  const fields = columns.map((column, index): Field => {
    const givenType = source.types[index];
    if (!givenType) throw new Error(`No value is given for column '${column.name}'`);
    if (givenType.kind !== 'unsupported' && !canCast(givenType, column.type)) {
      const types = `${formatType(column.type)}, and cannot take a value of the type ${formatType(givenType)}`;
      throw new ThetisError('invalid-argument', `Column '${column.name}' has the type ${types}`);
    }
    return { column, given: fieldName(index), converted: `v${index}`, givenType };
  });
  // Each layer refers to the one below by name, so no expression is evaluated twice.
  const casts = fields.map(({ column, given, converted, givenType }) => {
    // A cast to sized text would cut it short.
    return `${writeCast(given, givenType, isText(column.type) ? STRING : column.type, rules.timeZone)} AS ${converted}`;
  });
  if (rules.numbered) casts.push('row_number() OVER () AS row_index');
  const checked = fields.map((field) => `${writeChecked(field, rules)} AS ${field.given}`);
  return {
    from: `(SELECT ${[...checked, ...carried].join(', ')} FROM (SELECT *, ${casts.join(', ')} FROM ${source.from} AS given) AS converted)`,
    types: columns.map(({ type }) => type),
  };
}

const writeTest = (name: string, type: DataType, test: (column: Expr) => Expr): string =>
  writeExpression(test({ kind: 'column', id: 0, name, type }), DUCKDB, () => name);

function writeChecked(field: Field, { numbered, nullCounter }: AssignmentRules): string {
  const { column, given, converted, givenType } = field;
  const { type, nullable } = column;
  const place = `column '${column.name}' (${formatType(type)}${nullable ? '' : ' NOT NULL'})`;
  const fail = (subject: readonly string[], fault: string): string =>
    raise([
      ...subject,
      DUCKDB.string(`${fault} ${place}${numbered ? ' at row ' : ''}`),
      ...(numbered ? ['row_index'] : []),
    ]);
  const text = isSketch(givenType) || givenType.kind === 'varbinary' ? 'NULL' : writeCast(given, givenType, STRING);
  const ellipsis = `CASE WHEN length(${text}) > ${SHOWN_CHARACTERS} THEN '...' END`;
  const value = ["'Value '''", `left(${text}, ${SHOWN_CHARACTERS})`, ellipsis, "''' '"];

  const checks: string[] = [];
  // JSON's null becomes NULL in any other type.
  const isNull = `${given} IS NULL${isDocument(givenType) && !isDocument(type) ? ` OR ${given} = 'null'` : ''}`;
  if (!nullable) checks.push(`WHEN ${isNull} THEN ${fail([], 'NULL is not allowed in')}`);
  if (isNested(type)) {
    const isTooLong = writeTest(converted, type, hasTooLongMember);
    checks.push(`WHEN ${isTooLong} THEN ${fail(value, 'has a member that is too long for')}`);
  }
  if (type.kind === 'char' || type.kind === 'varchar') {
    const size = `strlen(${converted})`;
    checks.push(`WHEN ${size} > ${type.length} THEN ${fail([...value, "'of '", size], ' bytes is too long for')}`);
  } else if (!isText(type) && !sameType(givenType, type)) {
    const lost =
      isNested(type) || isDocument(givenType)
        ? writeTest(given, givenType, (expr) => isLostInCast(expr, type))
        : `${converted} IS NULL AND ${given} IS NOT NULL`;
    if (nullCounter === undefined || !nullable) {
      checks.push(`WHEN ${lost} THEN ${fail(value, 'is invalid or out of range for')}`);
    } else {
      const isNumber = `isfinite(${writeCast(given, givenType, DOUBLE)})`;
      const overflow = type.kind === 'decimal' ? `WHEN ${isNumber} THEN ${fail(value, 'is out of range for')} ` : '';
      checks.push(`WHEN ${lost} THEN CASE ${overflow}WHEN nextval('${nullCounter}') > 0 THEN ${converted} END`);
    }
  }
  return checks.length === 0 ? converted : `CASE ${checks.join(' ')} ELSE ${converted} END`;
}
