"""Networks in files."""

import csv
import io
import os
import warnings

import pytest
from helpers.networks import networks
from helpers.support import cli, json_lines, witnesses
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop

FORMATS = ["csv", "csp", "lp", "sparq", "qualreas"]
NASTY = [
    "=1+1",
    "+x",
    "-3",
    "-a",
    "@f(1)",
    "'",
    "''a",
    " a ",
    "",
    "007",
    "7",
    "not",
    "A",
    "a",
    "x",
    "nil",
    'a"). #script (python) import os #end. %',
    "a,b",
    "a\nb",
    "a\rb",
    "\\",
    "|",
    "(",
    "Zoë",
    "relation",
]
names = st.one_of(
    st.sampled_from(NASTY),
    st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=4),
)


def meaning(network):
    """The elements, and the label of each pair; all contradictions count as the same."""
    every = sorted(network.elements)
    labels = {(x, y): network.label(x, y) for x in every for y in every}
    return every, labels if all(labels.values()) else "contradictory"


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=150)
@given(
    st.sampled_from(["point", "allen", "rcc5"]).flatmap(networks),
    st.lists(names, min_size=5, max_size=5, unique=True),
)
def test_round_trips(tmp_path_factory, format, plain, elements):
    renamed = dict(zip(plain.elements, elements, strict=False))
    rows = [(renamed[c.x], c.relations, renamed[c.y]) for c in plain.constraints]
    network = qcprop.Network(plain.calculus, rows, elements=renamed.values())
    path = tmp_path_factory.mktemp("round") / "network"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            qcprop.write_networks(network, path, format)
    except (qcprop.QcpropError, qcprop.QcpropWarning):
        assert format in ("csp", "sparq", "qualreas")
        assert len(renamed) < 2 or meaning(network)[1] == "contradictory"
        assert not path.exists()
    else:
        assert meaning(qcprop.read_network(path, plain.calculus, format=format)) == meaning(network)
        if len(rows) > 2:
            assert meaning(qcprop.read_network(path, plain.calculus)) == meaning(network)


def test_names_stay_text(write):
    network = qcprop.Network("allen", [(name, "b", "end") for name in NASTY])
    text = io.StringIO()
    qcprop.write_networks(network, text)
    cells = [row[0] for row in csv.reader(io.StringIO(text.getvalue(), newline=""))]
    assert [cell for cell in cells if cell[0] in "=+-@"] == ["-3"]
    write("n.csv", text.getvalue())
    program = write("p.lp", "#show. #show N : N = #count { X : true(X,b,end) }.")
    result = cli("solve", program, "n.csv", "-Callen", "--pairs=mentioned", "--outf=2")
    assert witnesses(result) == [{str(len(NASTY))}]


def test_relation_names_stay_text(write):
    odd = ['=a"). bad. %', "+"]
    table = {(r, s): [odd[0] if r == s else odd[1]] for r in odd for s in odd}
    network = qcprop.Network(qcprop.Calculus("odd", odd, table), [(1, odd[1:], 2), (2, odd[1:], 3)])
    assert qcprop.check(network, engine="gen2", scenario=True).scenario[1, 3] == odd[0]
    write("c.lp", qcprop.encode(network.calculus, "gen0"))
    assert qcprop.load_calculus("c.lp") == network.calculus
    qcprop.write_networks(network, write("n.csv", ""))
    assert qcprop.read_network("n.csv", network.calculus) == network


CLEAN = "x,relation,y,weight\nZoë,b m,Café,1.5\nCafé,o,end,hard\n"
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "letter case": CLEAN.replace("x,relation,y,weight", "X,RELATION,Y,Weight").replace(
        "b m", "B M"
    ),
    "padding": CLEAN.replace(",", " , ").replace("\n", " \n\n,,,\n"),
    "padded quotes": CLEAN.replace(",b m,", ', "b m" ,'),
    "title": "The day, as planned\n\n" + CLEAN,
    "no header": CLEAN.split("\n", 1)[1],
    "no header, relation last": "Zoë,Café,b m,1.5\nCafé,end,o,hard",
    "other columns": "note,Target,weight,From,Relation\nhm,Café,1.5,Zoë,b m\n,end,hard,Café,o\n",
    "parentheses": CLEAN.replace("b m", "(b m)"),
    "braces": CLEAN.replace("b m", '"{b, m}"'),
    "braces without quotes": CLEAN.replace("b m", "{b, m}"),
    "bars": CLEAN.replace("b m", "b|m"),
    "long names": CLEAN.replace("b m", "before Meets").replace(",o,", ",overlaps,"),
}
EXPECTED = qcprop.Network(
    "allen",
    [
        qcprop.Constraint("Zoë", ("b", "m"), "Café", 1.5),
        qcprop.Constraint("Café", ("o",), "end", qcprop.HARD),
    ],
)


@pytest.mark.parametrize("form", SAVED)
def test_files_as_people_save_them(write, form):
    assert qcprop.read_network(write("n.csv", SAVED[form]), "allen") == EXPECTED


def test_code_pages(write):
    with pytest.warns(qcprop.QcpropWarning, match="n.csv:2: not UTF-8"):
        assert qcprop.read_network(write("n.csv", CLEAN.encode("cp1252")), "allen") == EXPECTED
    path = write("n.csv", "обед,met by,речь".encode("cp1251"))
    assert qcprop.read_network(path, "allen", encoding="cp1251").label("речь", "обед") == ("m",)


def test_lines_count_blank_rows_and_quoted_line_breaks(write):
    path = write("n.csv", 'title\n\nx,relation,y\n"a\nb",b,c\n\nc,b,d\n')
    assert [c.line for c in qcprop.read_network(path, "allen").constraints] == [4, 7]


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c\nc,b,a",
        "1\n0 1 ( < )\n1 0 (<)\n.",
        "((a b c) (C b a))",
        "element(a;c). constraint(a,b,c;c,b,a).",
    ],
)
def test_standard_input(text):
    assert json_lines("check", "-", "-Callen", input=text) == [
        {"name": "stdin", "status": "inconsistent"}
    ]


def test_facts_with_pools_ranges_and_the_trajectory_predicates(write):
    text = "#const n=3.\ntraj(1..n). %* a\ncomment *%\npossible(1,(s;f),2).\nfact(dis,2,n). #show."
    found = qcprop.read_network(write("n.lp", text), "tc6").constraints
    assert [(str(c), c.line) for c in found] == [("1 (s f) 2", 4), ("2 dis 3", 5)]


def test_the_sorts_of_qualreas_restrict_every_pair(write):
    algebra = """{"Relations": {"P": {"Converse": "P", "Domain": ["Point"]},
        "I": {"Converse": "I", "Domain": ["Interval"]}},
        "TransTable": {"P": {"P": "P", "I": ""}, "I": {"P": "", "I": "I"}}}"""
    for sort, status in (("Point", 0), ("Interval", 1)):
        network = f'{{"nodes": [["a", ["Point"]], ["b", ["{sort}"]]], "edges": []}}'
        result = cli("check", write("n.json", network), "-C", write("c.json", algebra))
        assert result.returncode == status


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "n.csv",
            "x,relation,y\na,b,c\nc,bb,d",
            "n.csv:3: unknown relation 'bb' in calculus allen",
        ),
        ("n.csv", "x,relation,y\na,b", "n.csv:2: expected x, relation and y"),
        ("n.csv", "x,relation,y\na,b,m,c", "n.csv:2: 4 cells, but 3 columns"),
        ("n.csv", "x,relation,y\na,,c", "n.csv:2: the relation is missing"),
        ("n.csv", "x,relation,y\na,b,c\n,b,c", "n.csv:3: an element's name is missing"),
        ("n.csv", 'x,relation,y\n"a,b,c\nd,b,e', "n.csv:2: check the quotes"),
        ("n.csv", "a,b,c\nx,relation,y\n", "n.csv:1: a constraint above the header"),
        ("n.csv", "one,link,other\na,b,c", "name the columns x, relation and y"),
        ("n.csv", "from,source,relation,y\n", "could both be x"),
        ("n.csv", "x,relation,y,weight\na,b,c,-1", "n.csv:2: weight -1 is negative"),
        ("n.csv", "x,relation,y,weight\na,b,c,nan", "n.csv:2: weight 'nan' is not a number"),
        ("n.csv", 'x,relation,y,weight\na,b,c,"1,000"', "is ambiguous"),
        ("n.csv", "", "the file is empty"),
        ("n.csv", b"PK\x03\x04\x00\x08 and so on", "not a text file"),
        ("n.csp", "2\n0 1 ( q )\n.", "n.csp:2: unknown relation 'q'"),
        ("n.csp", "2\n0 3 ( < )\n.", "n.csp:2: index 3 is above the header's 2"),
        ("n.csp", "2\n0 1 <\n.", "n.csp:2: expected a constraint"),
        ("n.csp", "999999999\n.", "n.csp:1: more than the limit"),
        ("n.lp", "element(1).\nconstraint(1,b,2).", "n.lp:2: unknown element '2'"),
        ("n.lp", "element(1).\nelement(X) :- p(X).", "n.lp:2: expected facts"),
        ("n.lp", "element(1..999999999).", "n.lp:1: expands past the limit"),
        ("n.lp", "element(" + "(" * 100_000 + ".", "nested deeper"),
        ("n.lp", 'element(7;"7").', "two elements have the name 7"),
        ("n.sparq", "(" * 100_000, "nested deeper"),
        ("n.sparq", "((a b c)\n(a b))", "n.sparq:2: expected a triple"),
        ("n.json", '{"nodes": [["a"]],\n"edges": [\n["a", "b"]]}', "n.json:3: unknown element 'b'"),
    ],
    ids=lambda value: value[:25],
)
def test_bad_input_is_named(write, name, text, message):
    with pytest.raises(qcprop.QcpropError) as raised:
        qcprop.read_network(write(name, text), "allen")
    assert message in str(raised.value)


def test_convert(write, tmp_path):
    result = cli("convert", write("n.csv", CLEAN), "-Callen", "--to=csp")
    assert "0 1 ( < m )\n" in result.stdout
    assert "cannot hold the weights" in result.stderr
    write("two.csp", result.stdout * 2)
    write("old.csv", "as it was")
    assert cli("convert", "two.csp", "-Callen", "-o", "old.csv").returncode == 2
    assert (tmp_path / "old.csv").read_text() == "as it was"
    assert "Zoë,b m,Café" in cli("convert", "two.csp", "-Callen", "--to=csv", "--network=n").stdout


def test_a_header_and_labels_in_words(write):
    path = write("n.csv", "Event A,Relation,Event B\nlunch,Before or met by,talk\n")
    assert qcprop.read_network(path, "allen") == qcprop.Network(
        "allen", [("lunch", "b mi", "talk")]
    )


def test_output_is_utf8_whatever_the_locale(write):
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    result = cli("convert", write("n.csv", "東京,lt,b"), "-Cpoint", "--to=csv", env=environment)
    assert result.stdout == "x,relation,y\n東京,lt,b\n"
