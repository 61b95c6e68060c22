-- What a graph function's macro expands to. The SQL of the search depends on the input's columns, and only DuckDB
-- can tell what those are. So this query shows them to the planner while it is being bound, and then asks the
-- planner for the rest, which is sql/search.sql.

-- The input is read inside the caller's own query, so it may be a temporary table, a CTE, a DataFrame or
-- uncommitted rows.
WITH __duckclique_input AS NOT MATERIALIZED (FROM $source)
-- Likewise a CTE for each lookup table, if the call has any.
$lookups
SELECT * EXCLUDE (__duckclique_unused) FROM (
    -- DuckDB binds this branch first, and never runs it.
    SELECT struct_extract(
        -- A mention of now() makes DuckDB bind a prepared statement afresh for each run, so each has its own site.
        {'described': now()},
        -- The name of a field must be known while binding, so DuckDB makes this call then.
        -- It is told the type of a row of each input, from sql/row_type.sql, and returns 'described'.
        __duckclique_describe($site, $row_types)
    ) AS __duckclique_unused
    WHERE false
    UNION ALL BY NAME
    FROM system.main.query(__duckclique_expand($site))
)
