import { beforeAll, test } from 'vitest';
import { runPython } from '../../support/lake';
import { ALL_ROWS, besideSpark, idsWhere } from './beside-spark';

const lake = besideSpark();

const WRITE = `
import datetime as dt, decimal, uuid
import pyarrow as pa
from pyiceberg.transforms import DayTransform
from pyiceberg.types import LongType, StringType
rest = catalog("rest")
def rows(table, *records):
    return pa.Table.from_pylist(list(records), table.schema().as_arrow())

evolved = rest.create_table(given[0], pa.schema([
    ("id", pa.int32()), ("a", pa.string()), ("ts", pa.timestamp("us", "UTC")), ("x", pa.decimal128(7, 2)),
    ("m", pa.map_(pa.string(), pa.list_(pa.int64())))]))
moment = lambda day: dt.datetime(1969, 12, 30, 23, 59, 59, 5, dt.UTC) + dt.timedelta(day)
evolved.append(rows(evolved, *[
    {"id": n, "a": f"é{n}", "ts": moment(n), "x": decimal.Decimal(n) / -4, "m": {"k": [n, None]}} for n in range(4)]))
evolved.delete("id = 1")
with evolved.update_schema() as change:
    change.rename_column("a", "b").update_column("id", LongType())
with evolved.update_schema() as change:
    change.add_column("a", StringType())
with evolved.update_spec() as change:
    change.add_field("ts", DayTransform())
evolved.append(rows(evolved, {"id": 2**40, "a": "new", "ts": moment(1)}, {"id": 5}))

others = rest.create_table(given[1], pa.schema([("u", pa.uuid()), ("f", pa.binary(2))]))
others.append(rows(others, {"u": uuid.UUID("f79c3e09-677c-4bbd-a479-3f349cb785e7").bytes, "f": b"ab"}))
`;

let tables: Awaited<ReturnType<typeof lake.newTable>>[];

beforeAll(async () => {
  tables = [await lake.newTable('rest'), await lake.newTable('rest')];
  await runPython(
    WRITE,
    tables.map(({ shortName }) => `${lake.database}.${shortName}`),
  );
});

test("PyIceberg's table, after a delete and changes of schema and partitions, gives the rows that Spark reads", () =>
  tables[0]!.agree([ALL_ROWS, ...idsWhere("ts < '1970-01-01'", 'a IS NULL AND id > 2')]));

test('so do its UUIDs and bytes of a fixed length', () =>
  tables[1]!.agree(["SELECT u, hex(f) FROM $t WHERE u = 'f79c3e09-677c-4bbd-a479-3f349cb785e7'"]));
