-- Three or more accounts that have all used the same two or more devices.
-- The search reads the logins as they are, with no self-join, so a public device does no harm.
-- Needs accounts(id, opened, refunds) and logins(account, device).
SELECT b.sources AS accounts, b.targets AS devices, min(a.opened) AS first_opened, sum(a.refunds) AS refunds
FROM maximal_bicliques('logins', min_src := 3, min_dst := 2, src := 'account', dst := 'device') b,
     unnest(b.sources) member(id)
JOIN accounts a ON a.id = member.id
GROUP BY b.sources, b.targets
ORDER BY refunds DESC, accounts;
