"""Runs the Python drivers' scenarios, and prints what each saw for python.test.ts to judge."""

import json
import sys
import traceback
from datetime import date, datetime
from decimal import Decimal
from functools import partial

import pandas as pd
import pymysql
import sqlalchemy as sa

JOB = json.load(sys.stdin)
PARSERS = {
    "boolean": lambda text: text == "1",
    "integer": int,
    "huge": int,
    "float": float,
    "double": float,
    "decimal": Decimal,
    "date": date.fromisoformat,
    "datetime": datetime.fromisoformat,
    "text": str,
}
ROWS = [
    tuple(None if cell is None else PARSERS[kind](cell) for kind, cell in zip(JOB["kinds"], row, strict=True))
    for row in JOB["rows"]
]


def statement(kind, table):
    return JOB[kind].replace("{table}", table).replace("?", "%s")


def texts(rows):
    return [[None if cell is None else str(cell) for cell in row] for row in rows]


def connect():
    return pymysql.connect(host="127.0.0.1", port=JOB["port"], user="root", database="scratch")


def pymysql_values():
    with connect() as connection, connection.cursor() as cursor:
        cursor.execute(statement("create", "plain"))
        counts = [cursor.execute(statement("insert", "plain"), ROWS[0])]
        counts.append(cursor.executemany(statement("insert", "plain"), ROWS[1:]))
        connection.commit()
        cursor.execute(statement("select", "plain"))
        rows = cursor.fetchall()
        classes = {column[0]: type(cell).__name__ for column, cell in zip(cursor.description, rows[1], strict=True)}
        return {"counts": counts, "rows": texts(rows), "classes": classes}


def pymysql_listing():
    with connect() as connection, connection.cursor(pymysql.cursors.SSCursor) as cursor:
        cursor.execute("SHOW TABLES FROM shop LIKE %s", ["sam%"])
        tables = [row[0] for row in cursor]
        cursor.execute("SHOW FULL COLUMNS FROM shop.samples")
        return {"tables": tables, "columns": [row[0] for row in cursor]}


def pymysql_autocommit():
    with connect() as connection, connection.cursor() as cursor:
        states = []
        for wanted in (False, True, False):
            connection.autocommit(wanted)
            cursor.execute("SELECT @@autocommit = 1")
            states.append([connection.get_autocommit(), bool(cursor.fetchone()[0])])
        return states


def pymysql_warnings():
    with connect() as connection, connection.cursor() as cursor:
        counts = []
        for sql in ("CREATE DATABASE copies PROPERTIES ('replication_num' = '3')", "SHOW WARNINGS", "SHOW WARNINGS"):
            cursor.execute(sql)
            counts.append({"rows": len(cursor.fetchall()), "warnings": cursor.warning_count})
        return counts


def reflection(engine):
    inspector = sa.inspect(engine)
    columns = inspector.get_columns("samples", schema="shop")
    return {
        "schemas": inspector.get_schema_names(),
        "tables": inspector.get_table_names("shop"),
        "exists": [inspector.has_table(name, "shop") for name in ("samples", "absent")],
        "types": {column["name"]: repr(column["type"]) for column in columns},
        "required": [column["name"] for column in columns if not column["nullable"]],
    }


def values(engine):
    table = f"{engine.name}_samples"
    with engine.begin() as connection:
        connection.exec_driver_sql(statement("create", table))
        connection.exec_driver_sql(statement("insert", table), ROWS)
    with engine.connect() as connection:
        rows = texts(connection.exec_driver_sql(statement("select", table)))
    frame = pd.read_sql_table(table, engine).sort_values("id")
    shown = frame[["id", "i32", "title", "ip4"]].to_json(orient="values")
    return {"rows": rows, "columns": list(frame.columns), "frame": json.loads(shown)}


def frames(engine):
    table = f"{engine.name}_frame"
    frame = pd.DataFrame(
        {
            "id": [1, 2],
            "flag": [True, False],
            "ratio": [16777217.5, None],
            "word": ["é🐙'", None],
            "moment": pd.to_datetime(["2024-02-29 01:02:03", None]),
        }
    )
    counts = [
        frame.to_sql(table, engine, index=False),
        frame.to_sql(table, engine, index=False, if_exists="replace"),
        frame.assign(id=[3, 4]).to_sql(table, engine, index=False, if_exists="append", method="multi"),
    ]
    query = sa.text(f"SELECT * FROM {table} WHERE id > :least ORDER BY id")
    read = pd.read_sql(query, engine, params={"least": 1})
    return {"counts": counts, "rows": json.loads(read.to_json(orient="values", date_format="iso", date_unit="s"))}


def outcome(scenario):
    try:
        return {"saw": scenario()}
    except Exception:
        return {"error": traceback.format_exc(limit=-4)}


def main():
    plain = (pymysql_values, pymysql_listing, pymysql_autocommit, pymysql_warnings)
    scenarios = {each.__name__: each for each in plain}
    for dialect in ("mysql+pymysql", "doris"):
        engine = sa.create_engine(f"{dialect}://root@127.0.0.1:{JOB['port']}/scratch?charset=utf8mb4")
        for each in (reflection, values, frames):
            scenarios[f"{dialect} {each.__name__}"] = partial(each, engine)
    json.dump({name: outcome(scenario) for name, scenario in scenarios.items()}, sys.stdout)


if __name__ == "__main__":
    main()
