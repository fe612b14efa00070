type Place = 'internal' | 'postgresql' | 'mariadb';

export interface Table {
  readonly name: string;
  /** Where the federated placement keeps it. */
  readonly place: Place;
  readonly key: string;
  /** The types read the same in Thetis, DuckDB, PostgreSQL and MariaDB. */
  readonly columns: Readonly<Record<string, string>>;
}

const MONEY = 'DECIMAL(15,2)';
const text = (length: number): string => `VARCHAR(${length})`;

export const ORDERS: Table = {
  name: 'orders',
  place: 'postgresql',
  key: 'o_orderkey',
  columns: {
    o_orderkey: 'BIGINT',
    o_custkey: 'INT',
    o_orderstatus: text(1),
    o_totalprice: MONEY,
    o_orderdate: 'DATE',
    o_orderpriority: text(15),
    o_clerk: text(15),
    o_shippriority: 'INT',
    o_comment: text(79),
  },
};

export const LINEITEM: Table = {
  name: 'lineitem',
  place: 'internal',
  key: 'l_orderkey, l_linenumber',
  columns: {
    l_orderkey: 'BIGINT',
    l_partkey: 'INT',
    l_suppkey: 'INT',
    l_linenumber: 'INT',
    l_quantity: MONEY,
    l_extendedprice: MONEY,
    l_discount: MONEY,
    l_tax: MONEY,
    l_returnflag: text(1),
    l_linestatus: text(1),
    l_shipdate: 'DATE',
    l_commitdate: 'DATE',
    l_receiptdate: 'DATE',
    l_shipinstruct: text(25),
    l_shipmode: text(10),
    l_comment: text(44),
  },
};

export const TABLES: readonly Table[] = [
  {
    name: 'region',
    place: 'internal',
    key: 'r_regionkey',
    columns: { r_regionkey: 'INT', r_name: text(25), r_comment: text(152) },
  },
  {
    name: 'nation',
    place: 'internal',
    key: 'n_nationkey',
    columns: { n_nationkey: 'INT', n_name: text(25), n_regionkey: 'INT', n_comment: text(152) },
  },
  {
    name: 'supplier',
    place: 'mariadb',
    key: 's_suppkey',
    columns: {
      s_suppkey: 'INT',
      s_name: text(25),
      s_address: text(40),
      s_nationkey: 'INT',
      s_phone: text(15),
      s_acctbal: MONEY,
      s_comment: text(101),
    },
  },
  {
    name: 'part',
    place: 'mariadb',
    key: 'p_partkey',
    columns: {
      p_partkey: 'INT',
      p_name: text(55),
      p_mfgr: text(25),
      p_brand: text(10),
      p_type: text(25),
      p_size: 'INT',
      p_container: text(10),
      p_retailprice: MONEY,
      p_comment: text(23),
    },
  },
  {
    name: 'partsupp',
    place: 'mariadb',
    key: 'ps_partkey, ps_suppkey',
    columns: { ps_partkey: 'INT', ps_suppkey: 'INT', ps_availqty: 'INT', ps_supplycost: MONEY, ps_comment: text(199) },
  },
  {
    name: 'customer',
    place: 'postgresql',
    key: 'c_custkey',
    columns: {
      c_custkey: 'INT',
      c_name: text(25),
      c_address: text(40),
      c_nationkey: 'INT',
      c_phone: text(15),
      c_acctbal: MONEY,
      c_mktsegment: text(10),
      c_comment: text(117),
    },
  },
  ORDERS,
  LINEITEM,
];

export function tablesPlacedIn(place: Place): Table[] {
  return TABLES.filter((table) => table.place === place);
}

export function columnList({ columns }: Table): string {
  return Object.entries(columns)
    .map(([name, type]) => `${name} ${type} NOT NULL`)
    .join(', ');
}
