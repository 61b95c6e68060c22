-- Made-up contacts among 90 pupils over a school day. They keep to their classes, except at noon.
CREATE TABLE pupils AS SELECT range AS id, 'class ' || (range // 15 + 1) AS class FROM range(90);

CREATE TABLE contacts AS
SELECT TIMESTAMP '2024-03-04' + to_minutes(60 * hour + (hash(a.id || ' and ' || b.id) % 60)::INTEGER) AS time,
       a.id AS src, b.id AS dst
FROM range(9, 15) t(hour), pupils a, pupils b
WHERE a.id < b.id
  AND hash(a.id || ' meets ' || b.id || ' at ' || hour) % 100 < CASE
      WHEN hour = 12 THEN 18
      WHEN a.class = b.class THEN 40
      ELSE 2
  END;
