-- What a graph function expands to. The edges are read here, inside the caller's own query, so its temporary
-- tables, CTEs, DataFrames and uncommitted rows are all visible. A call on typeof() is constant, so DuckDB
-- makes it while binding: that is how the endpoint columns are chosen by name.
WITH __duckclique_edges AS NOT MATERIALIZED (
    SELECT
        -- A CASE gives both ends their common type and collation.
        CASE WHEN true THEN src ELSE dst END AS src,
        CASE WHEN true THEN dst ELSE src END AS dst,
        CASE WHEN false THEN __duckclique_row END AS row_like,
        typeof(CASE WHEN true THEN src ELSE dst END) IN ($direct_types) AND $is_early AS is_early
    FROM (
        SELECT __duckclique_row,
            struct_extract(candidates, __duckclique_endpoints($call, typeof(__duckclique_row))[1]) AS src,
            struct_extract(candidates, __duckclique_endpoints($call, typeof(__duckclique_row))[2]) AS dst
        FROM (
            -- Only columns that may be endpoints are read: those with a known name, and the two stand-ins.
            SELECT __duckclique_row, struct_pack(*COLUMNS(lambda name: lower(name) IN ($names))) AS candidates
            FROM (
                SELECT *, __duckclique_row, $stand_ins
                FROM $source AS __duckclique_row
            )
        )
    )
),
-- One row, except in the step of a user's recursive CTE on DuckDB 2.0, which there applies a LIMIT to each branch
-- of a UNION ALL on its own. The job must then use one lane. Reading this also gives each round that feeds the
-- edges again a job of its own. As a subquery of the next CTE, it would let DuckDB share one job between the
-- copies of a NOT MATERIALIZED CTE. It runs before all else, so it also starts the watch for Ctrl-C.
__duckclique_probe AS MATERIALIZED (
    FROM system.main.range(1) WHERE __duckclique_begin($call, range + $site)
    UNION ALL FROM system.main.range(1)
    LIMIT 1
),
-- The call site is unique and the count is not constant, so DuckDB neither merges nor folds this call. now()
-- makes it bind a prepared statement afresh for each run, which gives each run its own query id.
__duckclique_job AS MATERIALIZED (
    SELECT __duckclique_open($call, $site + (now() IS NULL$or_volatile)::INTEGER, count(*) > 1) AS job
    FROM __duckclique_probe
),
-- Nothing here may be volatile on DuckDB 2.0, not even error(): inside a correlated subquery, it would then feed
-- the edges once for every outer row. `id` is always NULL, and carries the type of the ids to the result.
__duckclique_ready AS MATERIALIZED (
    SELECT id, __duckclique_start(
        job, fed + __duckclique_feed(job, early_src, early_dst),
        __duckclique_problem($call, typeof(row_like), $collation), typeof(id), $containing) AS job
    FROM __duckclique_job, (
        SELECT
            any_value(src) FILTER (false) AS id,
            any_value(row_like) FILTER (false) AS row_like,
            list(src) FILTER (is_early) AS early_src,
            list(dst) FILTER (is_early) AS early_dst,
            coalesce(sum(CASE
                WHEN is_early THEN 1
                WHEN (CASE
                    WHEN typeof(src) IN ($direct_types) THEN __duckclique_feed(job, src, dst)
                    -- Other types go as bytes that sort and compare like the ids, and come back from text.
                    ELSE __duckclique_feed(
                        job,
                        CASE WHEN src IS NOT NULL THEN $src_key END,
                        CASE WHEN dst IS NOT NULL THEN $dst_key END,
                        $src_text, $dst_text)
                END) <> 0 THEN $on_failure
                ELSE 1
            END), 0)::BIGINT AS fed
        FROM __duckclique_edges, __duckclique_job
        WHERE __duckclique_problem($call, typeof(row_like), NULL) IS NULL
    )
)
$branches
