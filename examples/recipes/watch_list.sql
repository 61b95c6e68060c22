-- For each flagged account, the largest ring of accounts that have all paid each other, in either direction.
-- Needs accounts(id, country, flagged) and payments(payer, payee).
-- If no account is flagged, there are no rows. An account that has made and received no payment has none either.
SELECT anchor AS account, size, list(a.id ORDER BY a.id) AS ring,
       count(*) FILTER (a.flagged) - 1 AS others_flagged, count(DISTINCT a.country) AS countries
FROM maximum_clique(
    'payments', src := 'payer', dst := 'payee', containing_each := 'SELECT id FROM accounts WHERE flagged'
) c, unnest(c.clique) member(id)
JOIN accounts a ON a.id = member.id
GROUP BY anchor, size
ORDER BY size DESC, account;
