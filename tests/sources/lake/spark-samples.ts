import { escape } from 'mysql2';

/** Each column's type in Spark, and its least, its greatest and an ordinary value. */
const SCALARS: Record<string, [string, ...string[]]> = {
  flag: ['BOOLEAN', 'false', 'true', 'true'],
  tiny: ['TINYINT', '-128', '127', '0'],
  small: ['SMALLINT', '-32768', '32767', '1'],
  whole: ['INT', '-2147483648', '2147483647', '-1'],
  big: ['BIGINT', '-9223372036854775808', '9223372036854775807', '9007199254740993'],
  single: ['FLOAT', '-3.4e38', '1.5e-30', '0.1'],
  wide: ['DOUBLE', '-1.7976931348623157e308', '1e-300', '0.30000000000000004'],
  money: ['DECIMAL(9,2)', '-9999999.99', '9999999.99', '0.10'],
  exact: ['DECIMAL(18,6)', '-999999999999.999999', '999999999999.999999', '-0.000001'],
  huge: ['DECIMAL(38,10)', `-${'9'.repeat(28)}.${'9'.repeat(10)}`, `${'9'.repeat(28)}.${'9'.repeat(10)}`, '1.5'],
  word: ['STRING', '', ' é😀 "a", b ', 'NULL'],
  bytes: ['BINARY', 'a', 'é', 'xyz'],
  on_day: ['DATE', '1900-01-01', '9999-12-31', '1969-12-31'],
  at_time: ['TIMESTAMP', '1900-01-01 00:00:00', '2262-04-12 23:59:59.999999', '1969-12-31 23:59:58.500001'],
};

const NESTED: Record<string, [string, ...string[]]> = {
  list: ['ARRAY<INT>', 'array()', 'array(1, NULL, 3)', 'array(7)'],
  pairs: ['MAP<STRING,DECIMAL(5,2)>', 'map()', "map('a', 1.5, 'b', NULL)", "map('é', -2)"],
  record: [
    'STRUCT<n:BIGINT,d:DATE>',
    "struct(1, DATE '2024-02-29')",
    "struct(NULL, DATE '1970-01-01')",
    'struct(3, NULL)',
  ],
  deep: [
    'ARRAY<STRUCT<k:STRING,m:MAP<INT,ARRAY<TIMESTAMP>>>>',
    "array(struct('a', map(1, array(TIMESTAMP '2024-03-10 02:30:00.5'))))",
    "array(struct('b', map(2, array(NULL), 3, NULL)), struct('c', NULL))",
    'array()',
  ],
};

function sample(columns: [string, string, string[]][]) {
  const rows = [0, 1, 2, 3].map((id) => {
    const cells = columns.map(([name, type, values]) => `CAST(${values[id] ?? 'NULL'} AS ${type}) AS ${name}`);
    return `SELECT ${id} AS id, ${cells.join(', ')}`;
  });
  const shown = columns.map(([name, type]) => (type === 'BINARY' ? `hex(${name})` : name));
  return {
    /** Three rows of values and one of NULLs, in one file. */
    rows: `SELECT /*+ COALESCE(1) */ * FROM (${rows.join(' UNION ALL ')})`,
    query: `SELECT id, ${shown.join(', ')} FROM $t ORDER BY id`,
  };
}

/** Every type but those named, and with `clock` also TIMESTAMP_NTZ. */
export function everyType({ without = [] as string[], clock = false } = {}) {
  const scalars = { ...SCALARS, ...(clock && { clock: ['TIMESTAMP_NTZ', ...SCALARS.at_time!.slice(1)] }) };
  const columns: [string, string, string[]][] = [
    ...Object.entries(scalars).map(([name, [type, ...values]]) => [name, type, values.map((value) => escape(value))]),
    ...Object.entries(NESTED).map(([name, [type, ...values]]) => [name, type, values]),
  ] as never;
  return sample(columns.filter(([name]) => !without.includes(name)));
}

/** Texts that a folder's name must escape, or that look escaped already. */
const AWKWARD = [
  'a/b',
  'a=b',
  'a%2Fb',
  '100%',
  'a b',
  'a+b',
  'é😀',
  'e\u0301😀',
  'a:b#c?',
  "it's",
  '*[x]{y}',
  'NULL',
  '_x',
  '.',
];

/** Rows of `id` and `p`, with a NULL too. */
export const AWKWARD_ROWS = `SELECT * FROM VALUES ${[...AWKWARD, null].map((p, id) => `(${id}, ${escape(p)})`)} v(id, p)`;

/** No IN, on which Iceberg's own pruning fails when a partition is NULL. */
export const AWKWARD_FILTERS = [
  "p = 'a/b' OR p = '100%' OR p = 'é😀' OR p = 'a+b'",
  "p = 'a%2Fb' OR p IS NULL",
  "p <> 'NULL'",
];
