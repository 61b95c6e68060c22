"""Ids of every type that SQL accepts."""

# Each turns an integer from -50 to 49 into a distinct id, mostly in another order.
IDS = [
    *(f"x::{name}" for name in ("TINYINT", "SMALLINT", "INTEGER", "BIGINT", "HUGEINT", "BIGNUM", "VARCHAR")),
    "(205 + x)::UTINYINT",
    "(65400 - x)::USMALLINT",
    "(4294967200 + x)::UINTEGER",
    "(x * 40000000)::INTEGER",
    "CASE WHEN x < 0 THEN -9223372036854775807 - (x + 2) ELSE 9223372036854775807 - x END",
    "hash(x)",
    "(9223372036854775808 + x)::UBIGINT",
    "x::HUGEINT * 1000000000000000000000000000000000000",
    "md5_number(x::VARCHAR)::UHUGEINT",
    "md5(x::VARCHAR)",
    "repeat('é''\"', abs(x) // 4) || chr((abs(x) % 4)::INT) || CASE WHEN x < 0 THEN ' ' ELSE '' END",
    "repeat('0', x + 50)",
    "md5(x::VARCHAR)::UUID",
    "x::VARCHAR::shuffled",
    "(x / 8)::DECIMAL(9, 3)",
    "(x * 1.0000000000000000001)::DECIMAL(38, 19)",
    "CASE x WHEN 1 THEN 'nan'::DOUBLE WHEN 2 THEN '-inf' WHEN 3 THEN 5e-324 ELSE x / 7 END",
    "(x / 7)::FLOAT",
    "DATE '0001-01-01' + (x * 9000)::INT",
    "TIMESTAMP '2020-01-01' + to_microseconds(x * 999999937)",
    "make_timestamp_ns(x * 1000000007)",
    "TIMESTAMPTZ '1950-10-25 00:00:00+00' + to_days((x * 600)::INT)",
    *(
        f"CASE x WHEN 1 THEN 'infinity' WHEN 2 THEN '-infinity' ELSE (DATE '1970-01-01' + x::INT)::{name} END"
        for name in ("DATE", "TIMESTAMP", "TIMESTAMP_S", "TIMESTAMP_MS", "TIMESTAMPTZ")
    ),
    f"CASE WHEN x < 0 THEN {1 - 2**127} - (x + 1) ELSE {2**127 - 1} - x END",
    "TIME '12:00:00' + to_microseconds(x * 1000003)",
    "unhex(md5(x::VARCHAR)) || '\\x00\\x5C'::BLOB",
]


def create_ids(con, expression):
    """Make the table ids(x, id)."""
    con.execute("SET TimeZone = 'Europe/Amsterdam'")
    con.execute(
        "CREATE TYPE IF NOT EXISTS shuffled AS ENUM "
        "(SELECT range::VARCHAR FROM range(-50, 50) ORDER BY md5(range::VARCHAR))"
    )
    con.execute(f"CREATE OR REPLACE TABLE ids AS SELECT x, {expression} AS id FROM range(-50, 50) t(x)")
