-- Circles of three or more people in which every two have worked on at least three projects together.
-- Needs people(id, office) and memberships(person, project).
WITH members AS (
    -- A repeated row must not count twice. A project of n people makes n * n / 2 pairs, so huge ones are left out.
    FROM (SELECT DISTINCT person, project FROM memberships)
    QUALIFY count(*) OVER (PARTITION BY project) <= 50
),
colleagues AS (
    SELECT a.person AS src, b.person AS dst
    FROM members a JOIN members b ON a.project = b.project AND a.person < b.person
    GROUP BY ALL
    HAVING count(*) >= 3
)
SELECT list(p.id ORDER BY p.id) AS circle, list(DISTINCT p.office ORDER BY p.office) AS offices
FROM maximal_cliques('colleagues', min_size := 3, layout := 'long') c
JOIN people p ON p.id = c.vertex
GROUP BY c.clique_id
ORDER BY len(circle) DESC, circle;
