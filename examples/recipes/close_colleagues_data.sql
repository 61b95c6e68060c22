-- Made-up projects: 150 people sit in teams of ten, and each project draws mostly on one team.
CREATE TABLE people AS
SELECT range AS id, ['Accra', 'Lima', 'Oslo'][range % 3 + 1] AS office FROM range(150);

CREATE TABLE memberships AS
SELECT id AS person, 'project-' || project AS project
FROM people, range(120) p(project)
WHERE hash(id || ' on ' || project) % 100 < CASE WHEN id // 10 = project % 15 THEN 50 ELSE 1 END
UNION ALL
SELECT id, 'all-hands' FROM people;

INSERT INTO memberships FROM memberships WHERE person % 7 = 0;  -- some rows were loaded twice
