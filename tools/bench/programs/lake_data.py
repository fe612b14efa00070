"""Writes the lake benchmark's tables with PyIceberg and PyArrow, and times PyArrow.

The first argument names the work, and the second is its JSON. The answer is JSON too.
"""

import json
import re
import sys
import time
from typing import Any

import pyarrow as pa
import pyarrow.csv
import pyarrow.orc
import pyarrow.parquet
from hive_metastore import ThriftHiveMetastore, ttypes
from pyiceberg.catalog import load_catalog
from thrift.protocol import TBinaryProtocol
from thrift.transport import TSocket, TTransport

Json = dict[str, Any]
TYPES = {"INT": pa.int32(), "BIGINT": pa.int64(), "DATE": pa.date32(), "VARCHAR": pa.string()}
BATCH = 500


def arrow_type(name: str) -> Any:
    kind, *sizes = re.findall(r"\w+", name)
    return pa.decimal128(*map(int, sizes)) if kind == "DECIMAL" else TYPES[kind]


def read_csv(table: Json) -> Any:
    columns = table["columns"]
    return pyarrow.csv.read_csv(
        table["file"],
        pyarrow.csv.ReadOptions(column_names=list(columns)),
        pyarrow.csv.ParseOptions(delimiter="|", quote_char=False),
        pyarrow.csv.ConvertOptions(column_types={name: arrow_type(kind) for name, kind in columns.items()}),
    )


def write_iceberg(given: Json, name: str, rows: Any, partition: str | None = None) -> Any:
    """In the layout of a hadoop catalog, which PyIceberg lacks."""
    catalog = load_catalog("bench", type="sql", uri="sqlite:///:memory:", **given["s3"])
    catalog.create_namespace("bench")
    location = f"{given['folder']}/{name}"
    table = catalog.create_table(("bench", name), rows.schema, location)
    if partition:
        table.update_spec().add_identity(partition).commit()
    table.append(rows)
    with table.io.new_input(table.metadata_location).open() as source:
        metadata = source.read()
    with table.io.new_output(f"{location}/metadata/v1.metadata.json").create() as target:
        target.write(metadata)
    return table


def tpch(given: Json) -> Json:
    """Each table's data files, as local copies."""
    copies: Json = {}
    for each in given["tables"]:
        table = write_iceberg(given, each["name"], read_csv(each))
        copies[each["name"]] = []
        for number, task in enumerate(table.scan().plan_files()):
            path = f"{given['local']}/{each['name']}-{number}.parquet"
            with table.io.new_input(task.file.file_path).open() as source, open(path, "wb") as target:
                target.write(source.read())
            copies[each["name"]].append(path)
    return copies


def iceberg_partitions(given: Json) -> None:
    numbers = pa.array(range(given["count"]), pa.int32())
    write_iceberg(given, "wide", pa.table({"v": numbers, "p": numbers}), "p")


def hive_partitions(given: Json) -> None:
    transport = TTransport.TBufferedTransport(TSocket.TSocket(given["host"], given["port"]))
    transport.open()
    client = ThriftHiveMetastore.Client(TBinaryProtocol.TBinaryProtocol(transport))
    database, top = given["database"], f"{given['local']}/hive"

    def stored_at(folder: str) -> Any:
        package = "org.apache.hadoop.hive.ql.io.parquet"
        return ttypes.StorageDescriptor(
            cols=[ttypes.FieldSchema("v", "int")],
            location=f"file:{folder}",
            inputFormat=f"{package}.MapredParquetInputFormat",
            outputFormat=f"{package}.MapredParquetOutputFormat",
            serdeInfo=ttypes.SerDeInfo(serializationLib=f"{package}.serde.ParquetHiveSerDe"),
        )

    client.create_database(ttypes.Database(database, locationUri=f"file:{top}"))
    keys = [ttypes.FieldSchema("p", "int")]
    client.create_table(ttypes.Table("wide", database, sd=stored_at(f"{top}/wide"), partitionKeys=keys, parameters={}))
    for start in range(0, given["count"], BATCH):
        numbers = range(start, min(start + BATCH, given["count"]))
        client.add_partitions(
            [ttypes.Partition([str(p)], database, "wide", sd=stored_at(f"{top}/wide/p={p}")) for p in numbers]
        )
        for p in numbers:
            pyarrow.parquet.write_table(pa.table({"v": pa.array([p], pa.int32())}), f"{top}/wide/p={p}/part-0")


def write_orc(given: Json) -> None:
    rows = read_csv(given["table"])
    for codec, path in given["files"].items():
        pyarrow.orc.write_table(rows, path, compression=codec, dictionary_key_size_threshold=0.8)


def time_orc(path: str) -> float:
    """The second read, since the first also pays for the process's memory."""
    pyarrow.orc.read_table(path)
    start = time.perf_counter()
    pyarrow.orc.read_table(path)
    return (time.perf_counter() - start) * 1000


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](json.loads(sys.argv[2]))))
