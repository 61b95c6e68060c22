-- Empty, but looks huge. DuckDB would otherwise expect few rows, and build its join hash tables on the cliques.
-- It goes in the last lane: a lane after a huge-looking one waits for it to end.
UNION ALL (SELECT NULL, NULL FROM system.main.range(1000000000) LIMIT (SELECT 0))
