"""The work of each question, counted in the core's steps: with a date, and on a longer network."""

import pytest
from helpers.timelines import timeline

import qcprop
from qcprop.solvers._context import Context
from qcprop.solvers._solver import Solver


@pytest.fixture
def measure(monkeypatch):
    """Asks a question, and gives its result and its steps."""
    steps = []
    statistics = Context.statistics

    def noting_steps(context):
        steps.append(context.core.steps)
        return statistics(context)

    monkeypatch.setattr(Context, "statistics", noting_steps)
    return lambda question, network: (question(network), steps[-1])


def ask_why(network):
    names = network.elements
    questions = [(names[x], "b", names[x + 8]) for x in range(0, len(names) - 8, 30)]
    return qcprop.ask(network, questions, why=True)


def ask_why_of_the_ends(network):
    return qcprop.ask(network, [(network.elements[0], "b", network.elements[-1])], why=True)


def answer_of(result):
    possible = [answer.possible for answer in getattr(result, "answers", ())]
    labels = result.network.constraints if isinstance(result, qcprop.MinimalResult) else None
    return result.status, getattr(result, "cost", None), possible, labels


def hard(size, degree, **options):
    return qcprop.generate("allen", "A", size, d=degree, seed=1, **options)


def scale_free(size):
    return qcprop.generate("allen", "BA", size, m=2, label_size=2, planted=True, seed=1)


CASES = {
    "check, hard": (qcprop.check, lambda: hard(100, 10)),
    "check, scale-free": (qcprop.check, lambda: scale_free(3000)),
    "check, long": (qcprop.check, lambda: timeline(1500, 1, others=1)),
    "explain, hard": (qcprop.explain, lambda: hard(40, 13)),
    "explain, long": (qcprop.explain, lambda: timeline(1500, 1, wrong=0.005)),
    "minimal, hard": (qcprop.minimal, lambda: hard(20, 7, planted=True)),
    "minimal, long": (qcprop.minimal, lambda: timeline(80, 1)),
    "ask, hard": (ask_why, lambda: hard(40, 8, planted=True)),
    "ask, scale-free": (ask_why, lambda: scale_free(1500)),
    "ask, long": (ask_why, lambda: timeline(1500, 1)),
    "repair, hard": (qcprop.repair, lambda: hard(15, 11)),
    "repair, scale-free": (qcprop.repair, lambda: scale_free(1500)),
    "repair, long": (qcprop.repair, lambda: timeline(1500, 1, wrong=0.005)),
}


@pytest.mark.parametrize("case", CASES)
def test_a_date_that_excludes_nothing_adds_little_work(measure, case):
    question, make = CASES[case]
    plain, plain_steps = measure(question, make())
    assert plain_steps > 0
    for date in ({"start": (0, None)}, {"end": 1200}, {"start": (0, 10**6), "duration": (5, None)}):
        network = make()
        network.bound(network.elements[3], **date)
        dated, steps = measure(question, network)
        assert answer_of(dated) == answer_of(plain)
        assert steps <= 2 * plain_steps


@pytest.mark.parametrize("dates", [False, True])
@pytest.mark.parametrize(
    ("question", "options"),
    [
        (qcprop.check, {"others": 1}),
        (qcprop.redundant, {}),
        (qcprop.redundant, {"others": 1}),
        (qcprop.repair, {"wrong": 0.005}),
        (qcprop.repair, {"wrong": 0.005, "others": 1}),
        (qcprop.bounds, {"others": 1}),
        (ask_why, {}),
        (ask_why, {"others": 1}),
        (ask_why_of_the_ends, {}),
    ],
)
def test_work_grows_with_the_timeline(measure, question, options, dates):
    _, short = measure(question, timeline(1300, 1, dates=dates, **options))
    _, long = measure(question, timeline(5200, 1, dates=dates, **options))
    assert long <= 8 * short


def test_a_long_dated_cycle_takes_linear_work(measure):
    def chain(size):
        network = qcprop.Network("allen", [(x, "b m", x + 1) for x in reversed(range(size))])
        for x in range(size + 1):
            network.bound(x, duration=(2, None))
        network.bound(0, start=(0, None))
        network.bound(size, end=(None, 2 * size + 1))
        return network

    _, short = measure(qcprop.explain, chain(500))
    result, long = measure(qcprop.explain, chain(2000))
    assert len(result.conflict) == 2000 + 2001 + 2
    assert long <= 6 * short


def test_a_repair_tries_the_bounds_before_local_search(monkeypatch):
    """Local search leaves them out, so it can take long on a network that they make easy."""
    monkeypatch.setattr(Solver, "local_repair", lambda *_: pytest.fail("local search has run"))
    network = timeline(50, 1, others=2, dates=True)
    assert qcprop.repair(network).cost == 0
