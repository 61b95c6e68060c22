-- A public function. The planner runs while DuckDB binds the query, checks the arguments and returns the SQL
-- to run, so the result's columns can depend on them.
CREATE OR REPLACE TEMP MACRO $name($parameters) AS TABLE
FROM system.main.query(__duckclique_plan('$name', '$connection', {$arguments}, {$settings}));
COMMENT ON MACRO TABLE temp.main.$name IS $description;
