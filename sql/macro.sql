-- A public function. The planner runs while DuckDB binds the query, checks the arguments and returns the SQL
-- to run, so the result's columns can depend on them. DuckDB finds a function sooner by its full name.
CREATE OR REPLACE TEMP MACRO $name($parameters) AS TABLE
FROM system.main.query(coalesce(
    -- Refuses `k = 3` for `k := 3`. alias() gives the arguments as they were written, and the CASE keeps DuckDB from
    -- evaluating them, which would fail for most such mistakes.
    system.main.__duckclique_proofread('$name', '$connection', system.main.alias(CASE WHEN false THEN row($names) END)),
    system.main.__duckclique_plan('$name', '$connection', {$arguments}, {$settings})
));
COMMENT ON MACRO TABLE temp.main.$name IS $description;
