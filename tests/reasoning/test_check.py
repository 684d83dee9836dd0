import csv
import os
import random
from itertools import combinations, islice

import pytest
from helpers import calculi, oracle
from helpers.networks import all_scenarios, as_dict, assert_scenario, networks, too_hard, triples
from helpers.support import assert_same, cli, json_lines, witnesses
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop
from qcprop.calculus import _tractable

# Model A near the threshold between consistent and inconsistent: n, d and l.
THRESHOLDS = {
    "point": (9, 4, 1.8),
    "allen": (9, 6.5, 5),
    "rcc5": (9, 5, 2),
    "rcc8": (9, 5.5, 3),
    "cardinal": (9, 5, 3.5),
    "tc6": (9, 4.5, 2),
    "tc10": (9, 5, 3),
}


LARGE_AND_TIGHT = [("consistent", "endpoints"), ("consistent", "local-search")]


@pytest.mark.parametrize("name", THRESHOLDS)
def test_verdicts_equal_those_of_clingo(name):
    n, d, size = THRESHOLDS[name]
    verdicts = set()
    for seed in range(40):
        network = qcprop.generate(name, "A", n, d=d, label_size=size, seed=seed)
        status = qcprop.check(network, engine="gen0" if seed < 3 else "gen2").status
        verdicts.add(status)
        rows = [
            (y, network.calculus.converse(label), x)
            if random.Random(f"{x}{y}").random() < 0.5
            else (x, label, y)
            for x, label, y in triples(network.constraints)
        ]
        random.Random(seed).shuffle(rows)
        assert qcprop.check(network).status == status
        result = qcprop.check(shuffled := qcprop.Network(name, rows), scenario=True)
        assert result.status == status
        if result:
            assert_scenario(shuffled, result.scenario)
    assert verdicts == {"consistent", "inconsistent"}


@pytest.mark.parametrize(("name", "d", "labels"), [("allen", 9, "any"), ("rcc8", 11, "np-hard")])
def test_networks_that_need_learning(name, d, labels):
    verdicts = set()
    for seed in range(30):
        network = qcprop.generate(name, "A", 25, d=d, labels=labels, seed=seed)
        result = qcprop.check(network, scenario=True)
        verdicts.add(result.status)
        assert qcprop.check(network).status == result.status
        if result:
            assert_scenario(network, result.scenario)
        else:
            # The oracle takes too long on the whole, but can confirm a conflict in it.
            conflict = qcprop.explain(network).conflict
            assert set(conflict) <= set(network.constraints)
            assert not oracle.consistent_by_sat(qcprop.Network(name, conflict))
    assert len(verdicts) == 2


@settings(max_examples=150)
@given(
    st.one_of(st.sampled_from(["point", "rcc5", "tc6"]), calculi.lawless()).flatmap(
        lambda calculus: networks(calculus, 4 if isinstance(calculus, str) else 3)
    )
)
def test_all_scenarios_equal_brute_force(network):
    expected = [frozenset(scenario.items()) for scenario in all_scenarios(network)]
    found = [frozenset(as_dict(network.calculus, s).items()) for s in qcprop.scenarios(network)]
    assert_same(found, expected)
    assert qcprop.count_scenarios(network) == len(expected)
    for engine in (None, "native"):
        result = qcprop.check(network, scenario=True, engine=engine)
        assert bool(result) == bool(qcprop.check(network)) == bool(expected)
        if result:
            assert_scenario(network, result.scenario)


@pytest.mark.parametrize(
    ("name", "default"),
    [("rcc8", "dc"), ("rcc8", "ec"), ("rcc8", "dc ec"), ("rcc5", "eq"), ("rcc5", "pp ppi"),
     ("allen", "b bi"), ("tc6", "dis"), ("rcc5", "po")],
)  # fmt: skip
@settings(max_examples=60)
@given(st.data())
def test_a_default_is_a_constraint_on_each_other_pair(name, default, choices):
    network = choices.draw(networks(name, 6))
    given_pairs = {frozenset((c.x, c.y)) for c in network.constraints}
    sparse = qcprop.Network(name, network.constraints, elements=network.elements, default=default)
    for x, y in combinations(network.elements, 2):
        if {x, y} not in given_pairs:
            network.add(x, default, y)
    result = qcprop.check(sparse, scenario=True)
    assert result.status == qcprop.check(sparse).status == qcprop.check(network).status
    assert qcprop.closure(sparse).status == qcprop.closure(network).status
    if result:
        assert_scenario(network, result.scenario)


@pytest.mark.parametrize("name", ["rcc8", "allen"])
@pytest.mark.parametrize("size", [1, 3])
def test_large_sparse_networks(name, size):
    network = qcprop.generate(name, "BA", 6000, m=2, label_size=size, planted=True)
    assert qcprop.check(network)
    # A cycle of strict orders through well-linked elements, which no triangle shows at first.
    for x in range(10, 17):
        network.add(f"to{x}", "tpp ntpp" if name == "rcc8" else "b m o s", f"to{10 + (x + 1) % 7}")
        for y in range(3):
            network.add(f"to{x}", "po ec" if name == "rcc8" else "o oi d", 7 * y + x)
    assert not qcprop.check(network)


def test_a_large_map_with_a_default():
    side = 45
    cells = [(x, y) for x in range(side) for y in range(side)]
    rows = [((x, y), "ec", (x + 1, y)) for x, y in cells] + [
        ((x, y), "ec", (x, y + 1)) for x, y in cells
    ]
    assert qcprop.check(qcprop.Network("rcc8", rows, default="dc"))
    rows += [("island", "ntpp", (3, 3)), ("island", "ec", (9, 9))]
    assert qcprop.check(qcprop.Network("rcc8", rows))
    assert not qcprop.check(qcprop.Network("rcc8", rows, default="dc"))


@pytest.mark.parametrize(
    ("name", "size", "hard"),
    [
        ("point", 8, 0),
        ("allen", 868, 7324),
        ("rcc8", 148, 76),
        ("rcc5", 28, 4),
        ("cardinal", 142, 370),
    ],
)
def test_tractable_subclasses_have_their_known_sizes(name, size, hard):
    """Each counts the empty label."""
    calculus = qcprop.load_calculus(name)
    assert len(_tractable.tractable_subclass(calculus)) == size
    assert len(_tractable.np_hard(calculus)) == hard


def test_a_table_that_is_only_named_like_a_built_in_gets_no_shortcut():
    rcc5 = qcprop.load_calculus("rcc5")
    table = {(r, s): rcc5.compose(r, s) for r in rcc5.relations for s in rcc5.relations}
    assert _tractable.has_patchwork(qcprop.Calculus("mine", rcc5.relations[::-1], table))
    table["dr", "dr"] = "eq po pp ppi"
    apart = [(x, "dr", y) for x, y in combinations(range(3), 2)]
    assert not qcprop.check(qcprop.Network(qcprop.Calculus("rcc5", rcc5.relations, table), apart))


@pytest.mark.usefixtures("peers_answers")
def test_published_verdicts(data):
    with open(data / "verdicts.tsv") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            found = qcprop.read_networks(data / row["file"], row["calculus"])
            # The rest of allen-hard takes many seconds; bench/ checks it against GQR.
            most = 3 if "allen-hard" in row["file"] else None
            verdicts = "".join(str(int(bool(qcprop.check(n)))) for n in islice(found, most))
            assert verdicts == row["verdicts"][:most], row["file"]


@pytest.mark.usefixtures("peers_answers")
def test_real_annotations_and_maps(data):
    with open(data / "timebank-repairs.tsv") as file:
        for name, *_, cost in islice(csv.reader(file, delimiter="\t"), 1, None):
            path = data / "timebank" / f"{name.removeprefix('timebank/').removesuffix('.csv')}.csv"
            assert bool(qcprop.check(qcprop.read_network(path, "allen"))) == (cost == "0")
    for default in (None, "dc"):
        counties = qcprop.read_network(data / "maps" / "us-counties.csv", "rcc8", default=default)
        assert qcprop.check(counties)


@pytest.mark.parametrize("engine", [None, "native"])
def test_a_time_limit_gives_unknown(engine):
    network = too_hard() if engine is None else qcprop.generate("allen", "A", 100, d=10.3)
    result = qcprop.check(network, time_limit=0.2, engine=engine)
    assert result.status == "unknown"
    with pytest.raises(qcprop.QcpropError, match="unknown"):
        bool(result)


def test_statuses_rank_and_a_faulty_file_stops_no_other(write):
    qcprop.write_networks(too_hard(), write("hard.csp", ""))
    write("yes.csv", "a,b,c"), write("no.csv", "a,b,c\nc,b,a"), write("bad.csv", "a,b,c\nc,q,a")
    for files, status in [("yes", 0), ("no yes", 1), ("no hard", 3), ("bad hard yes", 2)]:
        paths = [f"{name}.cs{'p' if name == 'hard' else 'v'}" for name in files.split()]
        result = cli("check", *paths, "-C", "allen", "--time-limit=0.2")
        assert result.returncode == status
    assert result.stdout.endswith(": unknown\nyes: consistent\n")
    assert "bad.csv:2: unknown relation 'q'" in result.stderr
    write("out.txt", "as it was")
    cli("check", "yes.csv", "bad.csv", "-C", "allen", "-o", "out.txt")
    assert sorted(os.listdir()) == ["bad.csv", "hard.csp", "no.csv", "out.txt", "yes.csv"]
    with open("out.txt") as file:
        assert file.read() == "as it was"


def test_json(write):
    (line,) = json_lines("check", write("n.csv", "7,pp,b\nb,pp,c"), "-C", "rcc5", "--scenario")
    scenario = [["7", "pp", "b"], ["7", "pp", "c"], ["b", "pp", "c"]]
    assert line == {"name": "n", "status": "consistent", "scenario": scenario}


def test_solve_takes_networks_beside_programs(write):
    write("a.csv", "x,relation,y\nNew York,pp po,007\n007,pp,7\n")
    write("b.csv", "New York,pp dr,007\n")
    write("p.lp", 'element(far). #show. #show (X,R) : true("New York",R,X).')
    result = cli("solve", "p.lp", "a.csv", "b.csv", "-Crcc5", "0", "--outf=2")
    assert all({'("007",pp)', "(7,pp)"} <= answer for answer in witnesses(result))
    assert cli("solve", "p.lp", "a.csv", "b.csv", "-Crcc5", "--default=dr").returncode == 20
    result = cli("solve", "p.lp", "b.csv", "-Crcc5", "--default=dr", "0", "--outf=2")
    assert [("(far,dr)" in answer) for answer in witnesses(result)] == [True, True]


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_calculus_in_which_nothing_has_a_converse(size):
    calculus = qcprop.Calculus("none", "p", {("p", "p"): "p"}, converses={"p": []})
    network = qcprop.Network(calculus, elements=range(size))
    for question in (qcprop.check, qcprop.closure, qcprop.explain, qcprop.minimal):
        assert bool(question(network)) == (size == 1)


@pytest.mark.parametrize("size", [1, 2])
def test_large_networks_with_tight_labels(size):
    network = qcprop.generate("allen", "BA", 20_000, m=2, label_size=size, planted=True)
    result = qcprop.check(network, time_limit=100)
    assert (result.status, result.statistics.strategy) in LARGE_AND_TIGHT
    for x in range(7):
        network.add(x, "b m o", (x + 1) % 7)
    assert qcprop.check(network, time_limit=100).status == "inconsistent"
    conflict = qcprop.explain(network, time_limit=100).conflict
    assert not qcprop.check(qcprop.Network("allen", conflict), engine="gen2")


@pytest.mark.parametrize(
    ("strategy", "first_deletion"),
    [("endpoints", 2000), ("matrix", 3000)],
)
def test_learnt_clauses_are_deleted_without_harm(strategy, first_deletion):
    """z3 finds this network inconsistent."""
    network = qcprop.generate("allen", "A", 100, d=10.3, seed=45)
    result = qcprop.check(network, strategy=strategy)
    assert result.status == "inconsistent"
    assert result.statistics.conflicts > 1.2 * first_deletion
