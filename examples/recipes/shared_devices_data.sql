-- Made-up logins: 2,000 accounts have a phone each, many visit a kiosk, and eight gangs share a few laptops.
CREATE TABLE accounts AS
SELECT range AS id, DATE '2024-01-01' + (hash(range || ' joined') % 365)::INTEGER AS opened,
       (hash(range || ' returned') % 4)::INTEGER AS refunds
FROM range(2000);

CREATE TABLE logins AS
SELECT id AS account, 'phone-' || id AS device FROM accounts
UNION ALL
SELECT id, 'station-kiosk' FROM accounts WHERE id % 9 = 0
UNION ALL
SELECT gang * 240 + member * 11, 'laptop-' || gang || '-' || laptop
FROM range(8) g(gang), range(6) m(member), range(4) l(laptop)
WHERE member < 3 + gang % 4 AND laptop < 4 - member // 2;
