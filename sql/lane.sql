-- One lane pulls a page at a time and unnests it. Nothing is materialised, so LIMIT ends the search. Several
-- lanes under UNION ALL let DuckDB join and aggregate in parallel. duckclique/_planner/result_sql.py fills this in.
(
    -- One row for each step, with the number of its page. A step is given the previous page's number, and the
    -- first is given the lane's. $large is sql/large.sql in the last lane of a result of many rows, or nothing.
    WITH RECURSIVE __duckclique_pages AS (
        (SELECT execution, __duckclique_step(execution, $lane) AS page FROM __duckclique_started $large)
        UNION ALL
        SELECT execution, CASE
            WHEN page = $failed THEN error(__duckclique_failure(execution))
            ELSE __duckclique_step(execution, page)
        END AS page
        FROM __duckclique_pages
        WHERE page <> $ended
    )
    -- $reads gets each column of a page as a list, and $columns unnests those into rows.
    -- No filter may stand between the recursion and the unnest: it would buffer page numbers, and steps would run
    -- far ahead of reads.
    SELECT $columns FROM (SELECT $reads FROM __duckclique_pages)
)
