-- One lane pulls a page at a time and unnests it. Nothing is materialised, so LIMIT ends the search. Several
-- lanes under UNION ALL let DuckDB join and aggregate in parallel. No filter may stand between the recursion
-- and the unnest: it would buffer page numbers, and steps would run far ahead of reads.
SELECT * FROM (
    WITH RECURSIVE __duckclique_pages(job, id, page) AS (
        (SELECT job, id, __duckclique_step(job, $lane) FROM __duckclique_ready $large)
        UNION ALL
        SELECT job, id, CASE WHEN page = $failed THEN error(__duckclique_failure(job)) ELSE __duckclique_step(job, page) END
        FROM __duckclique_pages
        WHERE page <> $ended
    )
    SELECT $columns FROM (SELECT $reads FROM __duckclique_pages)
)
