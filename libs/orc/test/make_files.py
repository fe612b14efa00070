"""Writes files/pyarrow.orc with ORC's C++ library. Run it in that folder."""

import pyarrow as pa
from pyarrow import orc

texts = ["1000-01-01", "1700-01-01 00:00:00.25", "1969-12-31 23:59:58.5", "1969-12-31 23:59:59.999", "2024-02-29 12:00:00"]
times = pa.array(texts).cast(pa.timestamp("us"))
table = pa.table({"text": texts, "at": times, "day": times.cast(pa.date32(), safe=False)})
orc.write_table(table, "pyarrow.orc")
