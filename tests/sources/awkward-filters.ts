import fc from 'fast-check';
import { escape } from 'mysql2';

const TEXTS = [
  ...['', ' ', 'a', 'A', 'a ', 'a  ', ' a', 'a\t', 'ab', 'aB', 'b', 'B', 'z', '1', '01', '1.0', 'NULL', '\\N'],
  ...["'", "''", '"', 'a,b', '\\', '\\\\', "\\'", 'a\nb', 'a\r', '%', '_', 'a%', '$1', '?', '--'],
  ...['é', 'e', 'e\u0301', 'É', 'ß', 'ss', 'ı', 'İ', '中', '\u00a0', '\ufffd', '😀', '😁'],
];
const LATIN_TEXTS = TEXTS.filter((text) => /^[\t-\u00ff]*$/.test(text));
const PATTERNS = [
  '%',
  '_',
  'a%',
  'A%',
  '%a',
  '%a%',
  'a_',
  '__',
  '% ',
  '\\%',
  '%\\_',
  '\\\\',
  '%\\\\%',
  "%'%",
  'é%',
  '%😀',
];
const DAYS = ['0001-01-01', '1582-10-10', '1969-12-31', '1970-01-01', '2024-02-29', '2038-01-19', '9999-12-31'];
const MOMENTS = [
  ...DAYS.map((day) => `${day} 00:00:00`),
  '2024-02-29 00:00:00.000001',
  '2024-03-10 02:30:00.5',
  '9999-12-31 23:59:59.999999',
];
const INTEGERS = ['0', '1', '-1', '2', '127', '32767', '-32768'];
const BIG = [
  ...INTEGERS,
  '2147483648',
  '9007199254740992',
  '9007199254740993',
  '9223372036854775807',
  '-9223372036854775808',
];
const DECIMALS = [
  '0',
  '1',
  '-1',
  '0.1',
  '0.0001',
  '1.5',
  '9007199254740993',
  '9999999999999999999999.9999',
  '-9999999999999999999999.9999',
];
const FLOATS = ['0', '1', '-1', '0.1', '0.5', '16777216', '1e-30', '3.4e38'];
const DOUBLES = [...FLOATS, '0.30000000000000004', '9007199254740992', '1e-300', '1.7976931348623157e308'];

type Family = 'number' | 'text' | 'moment';

/** The column's name, its family, its values, and its type in Thetis, PostgreSQL and MariaDB. */
export const COLUMNS: [string, Family, string[], string, string, string][] = [
  ['flag', 'number', ['0', '1'], 'BOOLEAN', 'boolean', 'tinyint(1)'],
  ['small', 'number', INTEGERS, 'SMALLINT', 'smallint', 'smallint'],
  ['big', 'number', BIG, 'BIGINT', 'bigint', 'bigint'],
  ['exact', 'number', DECIMALS, 'DECIMAL(26,4)', 'numeric(26,4)', 'decimal(26,4)'],
  ['single', 'number', FLOATS, 'FLOAT', 'real', 'float'],
  ['wide', 'number', DOUBLES, 'DOUBLE', 'double precision', 'double'],
  ['word', 'text', TEXTS, 'VARCHAR(40)', 'varchar(10)', 'varchar(10)'],
  ['bytes', 'text', TEXTS, 'STRING', 'text COLLATE "C"', 'text COLLATE utf8mb4_nopad_bin'],
  ['padded', 'text', TEXTS, 'STRING', 'text', 'varchar(10) COLLATE utf8mb4_bin'],
  ['latin', 'text', LATIN_TEXTS, 'STRING', 'varchar', 'varchar(10) CHARACTER SET latin1'],
  ['on_day', 'moment', DAYS, 'DATE', 'date', 'date'],
  ['at_time', 'moment', MOMENTS, 'DATETIME(6)', 'timestamp', 'datetime(6)'],
];

/** Every value of each column occurs, NULL too, beside differing values of the others. */
export const ROWS = Array.from({ length: 2 * TEXTS.length + 2 }, (_, id) => [
  String(id),
  ...COLUMNS.map(
    ([, , values], index) => values[(id + Math.floor(id / (values.length + 1)) * index) % (values.length + 1)] ?? null,
  ),
]);

/** The stored values, and those that lie between and beyond them. */
const LITERALS: Record<Family, string[]> = {
  number: [
    ...new Set([...BIG, ...DECIMALS, ...DOUBLES]),
    '0.00005',
    '9223372036854775808',
    'TRUE',
    "'1'",
    "'0.1'",
    "'x'",
    '1 + 1',
    '1 / 0',
  ],
  text: [...TEXTS, 'a\0', 'a'.repeat(50)].map((text) => escape(text)).concat("upper('a')", '1'),
  moment: [...DAYS, ...MOMENTS, '0000-01-01', '2024-02-30']
    .map((text) => `'${text}'`)
    .concat("DATE '2024-02-28' + INTERVAL 1 DAY", "TIMESTAMP '2024-02-29 12:00:00'", '20240229'),
};

const oneOf = <Item>(items: readonly Item[]) => fc.constantFrom(...items);
const namesOf = (family: Family) => COLUMNS.filter(([, each]) => each === family).map(([name]) => name);
const sql = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(' '));

function testsOf(family: Family) {
  const column = oneOf(namesOf(family));
  const value = fc.oneof({ arbitrary: oneOf(LITERALS[family]), weight: 15 }, fc.constant('NULL'));
  const operator = oneOf(['=', '<>', '<', '<=', '>', '>=', '<=>']);
  const negation = oneOf(['', 'NOT']);
  return [
    sql(column, operator, value),
    sql(value, operator, column),
    sql(column, operator, column),
    sql(column, negation, 'IN (', fc.array(value, { minLength: 1, maxLength: 4 }).map(String), ')'),
    sql(column, negation, 'BETWEEN', value, 'AND', value),
    sql(column, 'IS', negation, 'NULL'),
  ];
}

const atom = fc.oneof(
  ...(['number', 'text', 'text', 'moment'] as const).flatMap(testsOf),
  sql(oneOf(namesOf('text')), oneOf(['LIKE', 'NOT LIKE']), oneOf(PATTERNS.map((pattern) => escape(pattern)))),
  sql(oneOf(namesOf('text')), oneOf(['LIKE', 'NOT LIKE']), oneOf(["'a'", "'a '", "''", "'ß'", "'a%'"])),
  oneOf([
    'flag',
    'small',
    'small DIV 2 = 0',
    'CAST(exact AS BIGINT) = 1',
    "CAST(at_time AS DATE) = '2024-02-29'",
    'length(word) = 2',
  ]),
);

export const { filter } = fc.letrec<{ filter: string }>((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: atom, weight: 4 },
    sql('NOT (', tie('filter'), ')'),
    sql('(', tie('filter'), ') IS', oneOf(['NULL', 'TRUE', 'NOT TRUE', 'FALSE'])),
    { arbitrary: sql('(', tie('filter'), ')', oneOf(['AND', 'OR']), '(', tie('filter'), ')'), weight: 2 },
  ),
}));
