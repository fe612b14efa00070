/** The values of every type that each client writes as parameters and reads back. */

export type Cell = string | null;

/** Which of its own types a driver sends the value as. */
type Kind = 'boolean' | 'integer' | 'huge' | 'float' | 'double' | 'decimal' | 'date' | 'datetime' | 'text';

export interface Sample {
  readonly name: string;
  readonly type: string;
  readonly kind: Kind;
  /** The parameter in each row. */
  readonly sent: readonly Cell[];
  readonly expected: readonly Cell[];
  /** What is inserted, with `?` for the parameter, and what is selected. */
  readonly write: string;
  readonly read: string;
}

function sample(name: string, type: string, kind: Kind, values: Cell[], differences: Partial<Sample> = {}): Sample {
  const sent = [...values, null];
  return { name, type, kind, sent, expected: sent, write: '?', read: name, ...differences };
}

export const SAMPLES: readonly Sample[] = [
  sample('id', 'INT NOT NULL', 'integer', [], { sent: ['1', '2', '3'], expected: ['1', '2', '3'] }),
  sample('flag', 'BOOLEAN', 'boolean', ['0', '1']),
  sample('i8', 'TINYINT', 'integer', ['-128', '127']),
  sample('i16', 'SMALLINT', 'integer', ['-32768', '32767']),
  sample('i32', 'INT', 'integer', ['-2147483648', '2147483647']),
  sample('i64', 'BIGINT', 'integer', ['-9223372036854775808', '9223372036854775807']),
  sample('i128', 'LARGEINT', 'huge', [String(-(2n ** 127n)), String(2n ** 127n - 1n)]),
  // The largest but one: Connector/J compares the text of the largest with it as a double, and refuses it.
  sample('f32', 'FLOAT', 'float', ['-1.1754944e-38', '3.4028233e+38']),
  sample('f64', 'DOUBLE', 'double', ['-2.2250738585072014e-308', '1.7976931348623157e+308']),
  sample('amount', 'DECIMAL(38, 9)', 'decimal', ['-0.000010000', '99999999999999999999999999999.999999999']),
  sample('d', 'DATE', 'date', ['0001-01-01', '9999-12-31']),
  sample('dt', 'DATETIME', 'datetime', ['1969-12-31 00:00:00', '9999-12-31 23:59:59']),
  sample('dt3', 'DATETIME(3)', 'datetime', ['2024-02-29 01:02:03.040', '2038-01-19 03:14:08.000']),
  sample('dt6', 'DATETIME(6)', 'datetime', ['0001-01-01 00:00:00.000001', '9999-12-31 23:59:59.999999']),
  sample('code', 'CHAR(4)', 'text', ['', 'abcd']),
  sample('title', 'VARCHAR(40)', 'text', ['é中🐙 ', `it's "?" \\ %s -- ;`]),
  sample('body', 'STRING', 'text', ['NULL', 'a\tb\r\nc\0\x1a']),
  sample('list', 'ARRAY<INT>', 'text', ['[]', '[1, null, -3]']),
  sample('pairs', 'MAP<STRING, INT>', 'text', ['{}', '{"a":1, "é":null}']),
  sample('person', 'STRUCT<name:STRING, age:INT>', 'text', ['{"name":null, "age":null}', '{"name":"Ann", "age":40}']),
  sample('doc', 'JSON', 'text', ['null', '{"a":[1,"🐙\\n",true]}']),
  sample('anything', 'VARIANT', 'text', ['{"a":1}', '{"a":{"b":"x"}}']),
  sample('ip4', 'IPV4', 'text', ['0.0.0.0', '255.255.255.255']),
  sample('ip6', 'IPV6', 'text', ['::', 'ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff']),
  sample('members', 'BITMAP NOT NULL', 'text', ['0', '7,18446744073709551615,7'], {
    write: 'ifnull(bitmap_from_string(?), bitmap_empty())',
    read: 'bitmap_to_string(members)',
    expected: ['0', '7,18446744073709551615', ''],
  }),
  sample('visitors', 'HLL NOT NULL', 'text', ['ann', 'bob'], {
    write: 'hll_hash(?)',
    read: 'CAST(hll_cardinality(visitors) AS STRING)',
    expected: ['1', '1', '0'],
  }),
];

export const NAMES = SAMPLES.map(({ name }) => name);

const rowsOf = (part: 'sent' | 'expected'): Cell[][] =>
  [0, 1, 2].map((row) => SAMPLES.map((column) => column[part][row] ?? null));

export const SENT = rowsOf('sent');

/** The statements on a table of the samples, with `{table}` for its name. */
export const TEMPLATES = {
  create: `CREATE TABLE {table} (${SAMPLES.map(({ name, type }) => `${name} ${type}`).join(', ')})
    UNIQUE KEY (id) COMMENT 'Every type' DISTRIBUTED BY HASH (id) BUCKETS 1`,
  insert: `INSERT INTO {table} VALUES (${SAMPLES.map(({ write }) => write).join(', ')})`,
  select: `SELECT ${SAMPLES.map(({ read, name }) => `${read} AS ${name}`).join(', ')} FROM {table} ORDER BY id`,
};

export const statement = (kind: keyof typeof TEMPLATES, table: string): string =>
  TEMPLATES[kind].replace('{table}', table);

/** Languages print one number, or one time of day, in several ways. */
function plain(kind: Kind, cell: Cell): Cell | number {
  if (cell === null) return null;
  if (kind === 'float') return Math.fround(Number(cell));
  if (kind === 'double') return Number(cell);
  return kind === 'datetime' ? cell.replace(/\.0*$|(?<=\.\d*[1-9])0+$/, '') : cell;
}

/** Rows of the samples' columns, in a form to compare with `EXPECTED`. */
export const comparable = (rows: unknown) =>
  (rows as Cell[][]).map((row) =>
    Object.fromEntries(SAMPLES.map(({ name, kind }, index) => [name, plain(kind, row[index] as Cell)])),
  );

export const EXPECTED = comparable(rowsOf('expected'));

/** Gives each column the key under which it is listed, or else `otherwise`. */
export const byColumn = (otherwise: string, groups: Record<string, string>): Record<string, string> =>
  Object.fromEntries(
    NAMES.map((name) => [name, Object.keys(groups).find((key) => groups[key]?.split(' ').includes(name)) ?? otherwise]),
  );
