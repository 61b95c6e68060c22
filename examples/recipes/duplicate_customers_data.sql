-- Made-up records: 200 people have up to five each. A few records also match those of the next person.
CREATE TABLE customers AS
SELECT person * 5 + copy AS id, ['Customer ', 'customer ', 'Cust. '][copy % 3 + 1] || person AS name,
       DATE '2024-01-01' + (hash(person || ' copy ' || copy) % 365)::INTEGER AS updated
FROM range(200) p(person), range(5) c(copy)
WHERE copy <= person % 5;

CREATE TABLE matches AS
SELECT a.id AS src, b.id AS dst,
       CASE WHEN a.id // 5 = b.id // 5 THEN 99 - hash(a.id || ' is ' || b.id) % 11
            ELSE 91 - hash(a.id || ' is ' || b.id) % 50 END / 100 AS probability
FROM customers a JOIN customers b ON a.id < b.id AND b.id // 5 - a.id // 5 <= 1;
