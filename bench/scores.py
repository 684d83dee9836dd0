"""A classifier's scores on all pairs of events, beside HiGHS on the textbook integer program.

The times are CPU seconds within this process, with all libraries imported beforehand. Ours include
making our program and finding what each dropped pair could be instead, and theirs only solving.
"""

from __future__ import annotations

import random
import time
from functools import partial
from itertools import combinations, cycle, pairwise, permutations
from pathlib import Path

from contest import Contest, Outcome
from harness import has_module, remembered, seeds, study, target

import qcprop

#: For each pair, the score of each relation.
_Scores = dict[tuple[int, int], dict[str, int]]
#: The least loss of score, which is None if time ran out, and the seconds.
_Outcome = tuple[float | None, float]

_RELATIONS = ("b", "eq", "bi")
_EVENTS = (12, 15, 18, 21, 24)
_TEXTS = 30
_SHARE_MISLED = 0.3
_SECONDS = 20


def scores(_: Path) -> None:
    if not has_module("highspy", "'qcprop[highs]'"):
        return
    import highspy  # noqa: F401

    limit = min(_SECONDS, study.time_limit)
    contest = Contest("repairs with a classifier's scores", "HiGHS")
    for seed, events in zip(seeds(_TEXTS), cycle(_EVENTS)):
        scored = _classify(events, random.Random(seed))
        case = f"{events} events, seed {seed}"
        ours = Outcome(*remembered(f"{case} qcprop", partial(_repair, scored, limit)))
        theirs = Outcome(*remembered(f"{case} HiGHS", partial(_by_highs, events, scored, limit)))
        contest.add(case, ours, theirs)
        print(f"{case}: qcprop {ours}, HiGHS {theirs}", flush=True)
    contest.report(at_least=1)
    unproved = sum(ours.answer is None for ours, _ in contest.outcomes)
    target("not proved optimal", unproved, at_most=0)


def _classify(events: int, chance: random.Random) -> _Scores:
    """The classifier favours one relation of each pair, which is not always the true one."""
    times = chance.choices(range(events), k=events)
    scored: _Scores = {}
    for x, y in combinations(range(events), 2):
        favoured = _RELATIONS[(times[x] >= times[y]) + (times[x] > times[y])]
        if chance.random() < _SHARE_MISLED:
            favoured = chance.choice([other for other in _RELATIONS if other != favoured])
        scored[x, y] = {relation: round(chance.gauss(0, 50)) for relation in _RELATIONS}
        scored[x, y][favoured] += 200
    return scored


def _repair(scored: _Scores, seconds: float) -> _Outcome:
    """By the recipe of docs/scores.md."""
    network = qcprop.Network("allen")
    for (x, y), score in scored.items():
        ranked = sorted(score, key=score.__getitem__, reverse=True)
        for rank, (better, worse) in enumerate(pairwise(ranked), 1):
            if score[better] > score[worse]:
                network.add(x, ranked[:rank], y, weight=score[better] - score[worse])
        network.add(x, ranked, y, weight=qcprop.HARD)
    start = time.process_time()
    result = qcprop.repair(network, time_limit=seconds)
    spent = time.process_time() - start
    return result.cost if result.status == "optimal" else None, spent


def _by_highs(events: int, scored: _Scores, seconds: float) -> _Outcome:
    """A weak order: a variable says that x is before y, and two with neither are simultaneous."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", float(seconds))
    before = {}
    loss_if_simultaneous = 0
    for (x, y), score in scored.items():
        loss_if_simultaneous += max(score.values()) - score["eq"]
        before[x, y] = highs.addBinary(obj=score["eq"] - score["b"])
        before[y, x] = highs.addBinary(obj=score["eq"] - score["bi"])
        highs.addConstr(before[x, y] + before[y, x] <= 1)
    for x, y, z in permutations(range(events), 3):
        highs.addConstr(before[x, z] <= before[x, y] + before[y, z])
    start = time.process_time()
    highs.run()
    spent = time.process_time() - start
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None, spent
    return loss_if_simultaneous + round(highs.getObjectiveValue()), spent
