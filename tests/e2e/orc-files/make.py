"""Writes the files beside it, for orc-files.test.ts. It needs PyArrow."""

from datetime import UTC, date, datetime
from decimal import Decimal
from pathlib import Path

import pyarrow as pa
from pyarrow import orc

HERE = Path(__file__).parent

sales = {
    "ID": pa.array([1, 2, 3], pa.int32()),
    "name": ["tea", None, "é\t,\n"],
    "price": pa.array([Decimal("1.50"), Decimal("-12345678901234567890.12"), None], pa.decimal128(30, 2)),
    "day": [date(2024, 2, 29), None, date(1500, 1, 1)],
    "clock": pa.array([datetime.fromisoformat("2024-01-01 12:00:00.123456"), None, None], pa.timestamp("us")),
    "moment": pa.array([datetime(2024, 1, 1, 12, tzinfo=UTC), None, None], pa.timestamp("us", "UTC")),
    "tags": [["a", None], [], None],
    "counts": pa.array([[("k", 1)], [], None], pa.map_(pa.string(), pa.int64())),
    "place": [{"City": "Oslo", "n": 1}, None, {"City": None, "n": 3}],
    "either": pa.UnionArray.from_sparse(pa.array([0, 1, 0], pa.int8()), [pa.array([1, 2, 3]), pa.array(list("abc"))]),
}
orc.write_table(pa.table(sales), HERE / "sales.orc", compression="zlib")

orc.write_table(pa.table({}), HERE / "empty.orc")

numbers = {"id": range(5_000_000_001, 5_000_003_001), "odd": [n % 2 == 0 for n in range(3000)]}
orc.write_table(pa.table(numbers), HERE / "stripes.orc", compression="uncompressed", stripe_size=1, batch_size=1000)
