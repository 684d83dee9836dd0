"""Calculi from the files of other tools."""

import json
from itertools import product

import pytest
from helpers import calculi
from helpers.calculus_files import as_files
from helpers.networks import assert_scenario
from helpers.support import cli, json_lines, python, witnesses
from hypothesis import given

import qcprop


@given(
    calculi.lawless().filter(lambda c: c.identity is None or c.identity in c.converse([c.identity]))
)
def test_any_table_reads_back_from_each_format(tmp_path_factory, calculus):
    folder = tmp_path_factory.mktemp("calculus")

    def write(name, text):
        (folder / name).write_text(text)
        return folder / name

    for path in as_files(calculus, write):
        assert qcprop.load_calculus(path) == calculus
    if all(calculus.converse([r]) for r in calculus.relations):
        assert qcprop.load_calculus(write("c.lp", qcprop.encode(calculus, "gen3"))) == calculus


def test_gqr_names_covers_and_combinations(write, monkeypatch, tmp_path):
    as_files(qcprop.load_calculus("point"), write)
    monkeypatch.setenv("GQR_DATA_DIR", str(tmp_path))
    write(
        "two.combination",
        "combine c c\nrefine 0 1\nlt :: ( lt eq )\ngt :: (gt eq)\n.\n.\n.\n.\ncalculus_size 7",
    )
    two = qcprop.load_calculus("two")
    assert two.compose(["lt,eq"], ["eq,gt"]) == ()
    assert two.compose(["lt,eq"], ["eq,lt"]) == ("lt,lt",)
    assert two.identity == "eq,eq"
    # Closure does not decide every label of Allen's, so this cover set is wrong.
    rows = "d,s m,a\nd,o,b\nd,s m,c\nb,d di,a\nb,d di,c\na,f fi,c"
    arguments = ["check", write("n.csv", rows), "-Callen"]
    assert cli(*arguments).stdout == "n: inconsistent\n"
    cover = write("cover", "( s m )\n( d di )\n( f fi )\n")
    assert cli(*arguments, "--cover", cover).stdout == "n: consistent\n"


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("c.comp", "lt : gt ::", "lt : gg ::", "c.comp:4: unknown relation 'gg'; did you mean gt?"),
        ("c.comp", "lt : gt ::", "lt : lt ::", "c.comp:4: cell (lt, lt) is given twice"),
        ("c.comp", "lt : gt ::", "lt gt", "c.comp:4: expected"),
        ("c.comp", "lt : gt ::", "#", "no table cell for (lt, gt)"),
        ("c.spec", "c.conv", "d.conv", "c.spec:2: no such file"),
        ("c.lisp", ":binary", ":ternary", "ternary; only binary"),
        ("c.lisp", ":converse-operation (", ":converse-operation (code ", "needs code"),
        ("c.lisp", "#| a", "(" * 100_000, "nested deeper"),
        ("c.json", "TransTable", "Table", "'TransTable' is missing"),
        ("c.json", "{", "[" * 100_000, "nested deeper"),
    ],
    ids=lambda value: value[:20],
)
def test_a_faulty_file_is_named(write, tmp_path, name, old, new, message):
    as_files(qcprop.load_calculus("point"), write)
    write(name, (tmp_path / name).read_text().replace(old, new, 1))
    result = cli("calculus", "show", name.replace(".comp", ".spec"))
    assert result.returncode == 2
    assert message in result.stderr


def test_the_calculus_command(write, tmp_path):
    assert [line["name"] for line in json_lines("calculus", "list")] == list(qcprop.CALCULI)
    (allen,) = json_lines("calculus", "show", "allen")
    assert (allen["table"]["m"]["m"], allen["meanings"]["mi"]) == (["b"], "met by")
    assert cli("calculus", "check", "allen").returncode == 0
    as_files(qcprop.load_calculus("rcc5"), write)
    write("c.lisp", (tmp_path / "c.lisp").read_text().replace("(po pp (po", "(po pp (dr po"))
    result = cli("calculus", "check", "c.lisp")
    assert result.returncode == 1
    assert "dr is in cell (po, pp)" in result.stdout
    assert "engines: gen0 coi7 gen3 native" in result.stdout


@pytest.mark.parametrize(("name", "engine", "count"), [("rcc5", "gen2", 5), ("rcd", "gen0", 121)])
def test_grounded_picks_the_best_engine(write, name, engine, count):
    text = cli("encode", "-C", name, "--engine=grounded").stdout
    assert text.startswith(f"% qcprop: engine {engine} ")
    result = python("-m", "clingo", "0", "--outf=2", input=text + "element(1..2).")
    assert len(witnesses(result)) == count


def test_512_relations():
    """A cyclic group, in which x r y says that y - x is r."""
    names = [f"r{i}" for i in range(512)]
    table = {(names[i], names[j]): [names[(i + j) % 512]] for i in range(512) for j in range(512)}
    calculus = qcprop.Calculus("cyclic", names, table)
    network = qcprop.Network(calculus, [(0, "r300 r7", 1), (1, "r400 r1", 2), (2, "r324 r9", 0)])
    for engine in (None, "native", "gen3"):
        assert qcprop.check(network, scenario=True, engine=engine).scenario[0, 2] == "r188"


def agree_on_random_networks(calculus, rounds):
    """With one relation on most pairs, since gen0 is slow on a large table."""
    size = 4 if len(calculus.relations) < 30 else 3
    for seed in range(rounds):
        how = {"d": size - 1, "label_size": 1 + seed % 2, "planted": seed % 3 == 0, "seed": seed}
        network = qcprop.generate(calculus, "A", size, **how)
        results = [qcprop.check(network, scenario=True, engine=e) for e in (None, "native", "gen3")]
        assert {result.status for result in results} == {qcprop.check(network).status}
        if seed < 2 and len(calculus.relations) < 100:
            assert qcprop.check(network, engine="gen0").status == results[0].status
        for result in results:
            if result.status == "consistent":
                assert_scenario(network, result.scenario)


def test_rcd_on_every_engine_that_takes_it():
    agree_on_random_networks(qcprop.load_calculus("rcd"), 6)


@pytest.mark.parametrize(
    "pattern", ["gqr/*.spec", "gqr/*.combination", "sparq/*", "qualreas/algebras/*"]
)
def test_published_calculi(data, pattern):
    paths = sorted(data.glob(pattern))
    assert paths
    for path in paths:
        if "ternary" in path.name:
            with pytest.raises(qcprop.QcpropError, match="ternary"):
                qcprop.load_calculus(path)
        else:
            agree_on_random_networks(qcprop.load_calculus(path), 4)


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("point", "gqr/point.spec qualreas/algebras/Linear_Point_Algebra.json"),
        ("allen", "gqr/allen.spec qualreas/algebras/Linear_Interval_Algebra.json"),
        ("rcc5", "gqr/rcc5.spec"),
        ("rcc8", "gqr/rcc8.spec qualreas/algebras/RCC8_Algebra.json"),
        ("cardinal", "gqr/cd.spec qualreas/algebras/2D_Point_Algebra.json"),
        ("rcd", "gqr/rcd.spec sparq/rcd.lisp"),
    ],
)
def test_published_tables_equal_the_built_in_ones(data, name, files):
    ours = qcprop.load_calculus(name)
    for file in files.split():
        theirs = qcprop.load_calculus(data / file)
        for r, s in product(theirs.relations, repeat=2):
            assert ours.label(theirs.compose([r], [s])) == ours.compose([r], [s])
            assert ours.label(theirs.converse([r])) == ours.converse([r])
    assert "cell (po, pp)" in qcprop.check_laws(data / "sparq" / "rcc5.lisp")["cycle law"]


def test_published_networks_of_qualreas(data):
    statuses = {}
    for path in (data / "qualreas" / "networks").iterdir():
        algebra = data / "qualreas" / "algebras" / f"{json.loads(path.read_text())['algebra']}.json"
        statuses[path.stem] = bool(qcprop.check(qcprop.read_network(path, algebra)))
    assert not statuses["Figure_5_in_Allens_1983_paper"]
    assert statuses["rcc8_example"]
