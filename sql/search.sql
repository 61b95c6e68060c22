-- The search of one call, written for the columns that sql/call.sql has described. Each CTE reads the one before
-- it, which is what makes DuckDB call the primitives in order. docs/design.md defines the terms, and
-- duckclique/_planner/search_sql.py fills in the placeholders.

-- Starts the watch for Ctrl-C. It depends on nothing, so it runs even before a slow query of the edges. The
-- argument `range` only keeps DuckDB from making the call while it optimises.
WITH __duckclique_begun AS NOT MATERIALIZED (
    FROM system.main.range(1) WHERE __duckclique_begin($site, range)
),
-- Finds out whether the call stands in the step of a user's recursive CTE. There, DuckDB 2.0 applies a LIMIT to
-- each branch of a UNION ALL on its own, so this has two rows instead of one, and the result must use one lane.
-- Its exact shape matters, and tests/planner/test_lanes.py guards it. Keep the CTE above NOT MATERIALIZED, or the
-- probe misses the fault. Keep that one without a select list, and this one MATERIALIZED, or copies of a call inside
-- and outside a recursion share one probe, and some get the wrong answer.
__duckclique_probe AS MATERIALIZED (
    FROM __duckclique_begun UNION ALL FROM system.main.range(1) LIMIT 1
),
-- Opens an execution. DuckDB runs this again whenever it will read the input again, so each reading has its own.
-- In a recursive step it may also read the result again, so the execution is told to keep its pages for that replay.
-- The last argument is unused. It is volatile if the input is, so that DuckDB repeats the opening with the input.
__duckclique_opened AS MATERIALIZED (
    SELECT __duckclique_open($site, count(*) > 1, $as_volatile_as_input) AS execution
    FROM __duckclique_probe
),
-- Feeds the input to the core, and then starts the run. Nothing here may be volatile on DuckDB 2.0, not even
-- error(): inside a correlated subquery, the input would then be fed once for every outer row.
__duckclique_started AS MATERIALIZED (
    -- $execution is the column of that name, inside a call that sends the ids of `containing` if there are any.
    -- $collation names the ids' collation, so that it can be refused. $carried passes the carriers on to the lanes.
    SELECT $carried, __duckclique_start($execution, rows_fed, $collation) AS execution
    FROM __duckclique_opened, (  -- joined here for the start, and again below for the feeding
        SELECT
            -- Counts the rows that it feeds. It has a subquery for each lookup table.
            $feed AS rows_fed,
            -- Always NULL. `id` carries the type and collation of src and dst, for $collation and the lanes' casts.
            -- Any others carry those of further columns.
            $carriers
        FROM (SELECT $read_of_input FROM __duckclique_input), __duckclique_opened
    )
)
-- One or more copies of sql/lane.sql, under UNION ALL.
$lanes
