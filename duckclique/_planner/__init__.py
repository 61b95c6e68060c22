"""Plan: while DuckDB binds a query, each call becomes SQL."""
