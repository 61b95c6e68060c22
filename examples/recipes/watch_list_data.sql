-- Made-up payments among 3,000 accounts. Most are at random, and six rings pay each other.
CREATE TABLE accounts AS
SELECT range AS id, ['North', 'East', 'South', 'West'][(hash(range || ' lives') % 4)::INTEGER + 1] AS country,
       range % 250 = 0 OR range % 1000 = 22 AS flagged
FROM range(3000);

CREATE TABLE payments AS
SELECT id AS payer, (hash(id || '-' || n) % 3000)::BIGINT AS payee FROM accounts, range(4) t(n)
UNION ALL
SELECT ring * 500 + a * 11, ring * 500 + b * 11
FROM range(6) r(ring), range(9) s(a), range(9) t(b)
WHERE a < b AND b < 4 + ring;
