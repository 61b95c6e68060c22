-- Groups of customer records in which every two match, so that each group can become one customer.
-- Connected components would also merge A with C whenever both match B.
-- Needs customers(id, name, updated) and matches(src, dst, probability).
CREATE OR REPLACE TEMP TABLE merged AS
WITH likely AS (SELECT src, dst FROM matches WHERE probability >= 0.9),
grouped AS (FROM disjoint_cliques('likely', layout := 'long'))
SELECT c.id, c.name,
       -- The newest record of a group survives. A record that is in no group survives by itself.
       first(c.id) OVER (
           PARTITION BY g.clique_id, CASE WHEN g.clique_id IS NULL THEN c.id END ORDER BY c.updated DESC, c.id
       ) AS survivor
FROM customers c
LEFT JOIN grouped g ON g.vertex = c.id;

-- The groups, largest first.
SELECT survivor, list(id ORDER BY id) AS records, list(DISTINCT name ORDER BY name) AS names
FROM merged
GROUP BY survivor
HAVING count(*) > 1
ORDER BY count(*) DESC, survivor;

-- The likely matches that were not merged, for review.
SELECT m.src, m.dst, m.probability
FROM matches m JOIN merged a ON a.id = m.src JOIN merged b ON b.id = m.dst
WHERE m.probability >= 0.9 AND a.survivor <> b.survivor
ORDER BY m.probability DESC, m.src, m.dst;
