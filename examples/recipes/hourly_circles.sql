-- For each hour, the circles of four or more pupils who all met each other, and how many of those mix classes.
-- Needs pupils(id, class) and contacts(time, src, dst).
WITH hourly AS (SELECT date_trunc('hour', time) AS hour, src, dst FROM contacts),
circles AS (
    SELECT hour, size, count(DISTINCT p.class) AS classes
    FROM maximal_cliques('hourly', min_size := 4, layout := 'long', group_by := 'hour') c
    JOIN pupils p ON p.id = c.vertex
    GROUP BY hour, clique_id, size
)
SELECT hour, count(*) AS circles, count(*) FILTER (classes > 1) AS mixed, max(size) AS largest
FROM circles
GROUP BY hour
ORDER BY hour;
