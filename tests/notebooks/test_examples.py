import csv
import itertools
import runpy
import sys
from collections import Counter, defaultdict

import duckdb
import pytest
from printed import printed_tables

nx = pytest.importorskip("networkx")


@pytest.fixture
def run_script(examples, monkeypatch, capfd):
    """Runs an example as the main program, and returns what it prints."""
    monkeypatch.syspath_prepend(examples)

    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *map(str, arguments)])
        runpy.run_path(str(examples / name), run_name="__main__")
        return capfd.readouterr().out

    return run


@pytest.fixture
def pyplot():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    pyplot.close("all")
    yield pyplot
    pyplot.close("all")


def cliques_of_size(graph, k):
    return {c for whole in nx.find_cliques(graph) for c in itertools.combinations(sorted(whole), k)}


@pytest.fixture(scope="module")
def friends_and_teams(examples):
    """As printed: the groups of four mutual friends, those that span the most teams first, and the whole circles."""
    with duckdb.connect() as con:
        runpy.run_path(str(examples / "quickstart.py"))["create_tables"](con)
        people = {id: (name, team) for id, name, team in con.table("people").fetchall()}
        graph = nx.Graph(con.table("friends").fetchall())

    def described(clique):
        return tuple(f"[{', '.join(sorted({people[id][column] for id in clique}))}]" for column in (0, 1))

    fours = sorted(map(described, cliques_of_size(graph, 4)), key=lambda row: (-row[1].count(","), row[0]))
    return fours, sorted(described(clique) for clique in nx.find_cliques(graph) if len(clique) >= 4)


def test_quickstart(run_script, friends_and_teams):
    fours, circles = friends_and_teams
    printed = [rows for _, *rows in printed_tables(run_script("quickstart.py"))]
    assert printed == [fours[:5], [row for row in circles if "," in row[1]]]


def test_picture(run_script, pyplot, tmp_path):
    run_script("picture.py", tmp_path / "cliques.png")
    assert pyplot.imread(tmp_path / "cliques.png").std() > 0.05


def test_notebook(examples, run_notebook, friends_and_teams):
    pytest.importorskip("matplotlib")
    cells = pytest.importorskip("nbformat").read(examples / "cliques.ipynb", as_version=4).cells
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    outputs = list(itertools.chain(*run_notebook([f"import os; os.chdir({str(examples)!r})", *code])))
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    shown = [output.data for output in outputs if "data" in output]
    assert sum("image/png" in data for data in shown) == 3
    spanning = [row for row in friends_and_teams[0] if row[1].count(",") >= 2]
    assert spanning
    assert spanning in [rows for _, *rows in printed_tables("\n".join(data["text/plain"] for data in shown))]


@pytest.fixture
def recipe(con, examples):
    def run(name, *, generate=True):
        if generate:
            con.execute((examples / "recipes" / f"{name}_data.sql").read_text())
        statements = con.extract_statements((examples / "recipes" / f"{name}.sql").read_text())
        return [con.execute(statement.query).fetchall() for statement in statements]

    return run


def test_device_rings(con, recipe):
    [found] = recipe("device_rings")
    users = defaultdict(set)
    for account, device in con.table("logins").fetchall():
        users[device].add(account)
    assert len(users["library-kiosk"]) > 20
    graph = nx.Graph(
        pair for group in users.values() if len(group) <= 20 for pair in itertools.combinations(group, 2)
    )
    accounts = {id: rest for id, *rest in con.table("accounts").fetchall()}
    expected = [
        (sorted(ring), min(accounts[id][0] for id in ring), sum(accounts[id][1] for id in ring))
        for ring in nx.find_cliques(graph)
        if len(ring) >= 4
    ]
    assert len(expected) >= 10
    assert sorted(found) == sorted(expected)


def test_shared_devices(con, recipe):
    [found] = recipe("shared_devices")
    users = defaultdict(set)
    for account, device in con.table("logins").fetchall():
        users[device].add(account)
    shared = {device: each for device, each in users.items() if len(each) >= 3}
    gangs = {frozenset(a & b) for a, b in itertools.combinations(shared.values(), 2) if len(a & b) >= 3}
    refunds = {id: count for id, _, count in con.table("accounts").fetchall()}
    expected = [
        (
            sorted(gang),
            sorted(device for device in shared if gang <= shared[device]),
            sum(map(refunds.get, gang)),
        )
        for gang in gangs
    ]
    assert len(expected) >= 8
    assert sorted((accounts, devices, total) for accounts, devices, _, total in found) == sorted(expected)


def test_duplicate_customers(con, recipe):
    _, groups, unmerged = recipe("duplicate_customers")
    likely = nx.Graph((a, b) for a, b, probability in con.table("matches").fetchall() if probability >= 0.9)
    updated = {id: day for id, _, day in con.table("customers").fetchall()}
    left = likely.copy()
    for survivor, records, _ in groups:
        assert all(left.has_edge(*pair) for pair in itertools.combinations(records, 2))
        assert survivor == max(records, key=updated.get)
        left.remove_nodes_from(records)
    assert left.number_of_edges() == 0
    assert len(groups[0][1]) == max(map(len, nx.find_cliques(likely)))
    inside = {pair for _, records, _ in groups for pair in itertools.combinations(records, 2)}
    assert (
        {(a, b) for a, b, _ in unmerged} == {tuple(sorted(edge)) for edge in likely.edges} - inside != set()
    )


def test_close_colleagues(con, recipe):
    [found] = recipe("close_colleagues")
    members = defaultdict(set)
    for person, project in con.table("memberships").fetchall():
        members[project].add(person)
    assert len(members.pop("all-hands")) > 50
    shared = Counter(pair for each in members.values() for pair in itertools.combinations(sorted(each), 2))
    graph = nx.Graph(pair for pair, projects in shared.items() if projects >= 3)
    office = dict(con.table("people").fetchall())
    expected = [(sorted(c), sorted({office[id] for id in c})) for c in nx.find_cliques(graph) if len(c) >= 3]
    assert len(expected) >= 10
    assert sorted(found) == sorted(expected)


def test_cross_department_teams(con, recipe):
    [found] = recipe("cross_department_teams")
    graph = nx.DiGraph(con.table("messages").fetchall()).to_undirected(reciprocal=True)
    department = dict(con.table("employees").fetchall())
    teams = [(list(team), sorted({department[id] for id in team})) for team in cliques_of_size(graph, 4)]
    expected = [team for team in teams if len(team[1]) >= 3]
    assert 0 < len(expected) < len(teams)
    assert sorted(found) == sorted(expected)


def test_connected_airports(con, recipe):
    _, counts, largest, busiest = recipe("connected_airports")
    graph = nx.Graph(con.table("routes").fetchall())
    country = dict(con.table("airports").fetchall())
    cliques = [sorted(clique) for clique in nx.enumerate_all_cliques(graph)]
    assert counts == sorted(Counter(map(len, cliques)).items())
    assert [code for code, _ in largest] in [c for c in cliques if len(c) == len(cliques[-1])]
    in_four = Counter(code for clique in cliques if len(clique) == 4 for code in clique)
    ranked = sorted(in_four, key=lambda code: (-in_four[code], code))
    assert busiest == [(code, country[code], in_four[code]) for code in ranked[:10]]


def test_connected_airports_on_openflights(con, recipe, data):
    routes, airports = (data / "openflights" / name for name in ("routes.dat", "airports.dat"))
    layout = {
        "header": False,
        "sep": ",",
        "quotechar": '"',
        "escapechar": '"',
        "all_varchar": True,
        "sample_size": 100,
    }
    con.read_csv(str(routes), **layout).project("#3 AS origin, #5 AS destination").create("routes")
    con.read_csv(str(airports), **layout).project("#5 AS code, #4 AS country").create("airports")
    _, counts, largest, _ = recipe("connected_airports", generate=False)
    assert (dict(counts)[2], dict(counts)[4], max(dict(counts)), len(largest)) == (19_256, 461_932, 24, 24)
    with routes.open(encoding="utf-8", newline="") as file:
        flown = {(row[2], row[4]) for row in csv.reader(file)}
    assert all((a, b) in flown or (b, a) in flown for (a, _), (b, _) in itertools.combinations(largest, 2))


def test_hourly_circles(con, recipe):
    [found] = recipe("hourly_circles")
    graphs, classes = defaultdict(nx.Graph), dict(con.table("pupils").fetchall())
    for time, u, v in con.table("contacts").fetchall():
        graphs[time.replace(minute=0)].add_edge(u, v)
    circles = {hour: [c for c in nx.find_cliques(graph) if len(c) >= 4] for hour, graph in graphs.items()}
    assert len(found) == 6
    assert found == [
        (hour, len(each), sum(len({classes[id] for id in c}) > 1 for c in each), max(map(len, each)))
        for hour, each in sorted(circles.items())
    ]


def test_watch_list(con, recipe):
    [found] = recipe("watch_list")
    graph = nx.Graph(pair for pair in con.table("payments").fetchall() if pair[0] != pair[1])
    flagged = {id for id, _, is_flagged in con.table("accounts").fetchall() if is_flagged}
    assert {row[0] for row in found} == flagged
    assert found[0][1] == 9
    for account, size, ring, others_flagged, _ in found:
        around = [sorted(clique) for clique in nx.find_cliques(graph.subgraph([account, *graph[account]]))]
        assert ring in around
        assert size == max(map(len, around))
        assert others_flagged == len(flagged.intersection(ring)) - 1


def test_run_recipe_prints_each_result(run_script):
    printed = run_script("run_recipe.py", "connected_airports")
    assert printed.count("┌") == 3
    assert "A000" in printed
