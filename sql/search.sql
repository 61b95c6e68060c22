-- The search of one call, written for the columns that sql/call.sql has described. Each CTE reads the one before
-- it, which is what makes DuckDB call the primitives in order. docs/design.md defines the terms.

-- Starts the watch for Ctrl-C. It depends on nothing, so it runs even before a slow query of the edges. The
-- argument `range` only keeps DuckDB from making the call while it optimises.
WITH __duckclique_begun AS NOT MATERIALIZED (
    FROM system.main.range(1) WHERE __duckclique_begin($site, range)
),
-- Finds out whether the call stands in the step of a user's recursive CTE. There, DuckDB 2.0 applies a LIMIT to
-- each branch of a UNION ALL on its own, so this has two rows instead of one, and the result must use one lane.
-- Its exact shape matters, and tests/planner/test_lanes.py guards it. The fault does not show if the CTE above is
-- materialised. If that one selects a value, or this one is inlined, the copies of a call share one probe.
__duckclique_probe AS MATERIALIZED (
    FROM __duckclique_begun UNION ALL FROM system.main.range(1) LIMIT 1
),
-- Opens an execution. DuckDB runs this again whenever it will read the input again, so each reading has its own.
__duckclique_opened AS MATERIALIZED (
    SELECT __duckclique_open($site, count(*) > 1, $as_volatile_as_input) AS execution
    FROM __duckclique_probe
),
-- Feeds the input to the core, and then starts the run. Nothing here may be volatile on DuckDB 2.0, not even
-- error(): inside a correlated subquery, the input would then be fed once for every outer row.
__duckclique_started AS MATERIALIZED (
    SELECT $carried, __duckclique_start($execution, rows_fed, $collation) AS execution
    FROM __duckclique_opened, (
        SELECT
            -- Counts the rows that it feeds. It has a subquery for each lookup table.
            $feed AS rows_fed,
            -- Always NULL. `id` carries the type and collation of the ids, and any others those of further columns.
            $carriers
        FROM (SELECT $columns FROM __duckclique_input), __duckclique_opened
    )
)
-- One or more copies of sql/lane.sql, under UNION ALL.
$lanes
