"""Random programs that grow between solve calls, each call against brute force."""

import clingo
from hypothesis import strategies as st

import qcprop
from helpers import oracle
from helpers.support import assert_same, grounded, models


def expected(calculus, elements, constraints):
    if any({x, y} - set(elements) for x, _, y in constraints):
        return []
    return [
        frozenset(f"true({x},{r},{y})" for (x, y), r in scenario.items())
        | {f"true({x},eq,{x})" for x in elements}
        for scenario in oracle.scenarios(calculus, elements, constraints)
    ]


def grow(draw, name, engine, options):
    calculus = qcprop.load_calculus(name)
    label = st.lists(st.sampled_from(calculus.relations), min_size=1, max_size=2, unique=True)
    control = grounded("#external element(0). #show true/3.", calculus, engine, options)
    elements, constraints, switches = [0], [], []
    for step, new in enumerate(draw(st.permutations([-1, 1, 2]))):
        text = f"element({new})."
        elements.append(new)
        used = {(x, y) for x, _, y in constraints}
        free = [(x, y) for x in elements for y in elements if x != y and (x, y) not in used]
        for x, y in draw(st.lists(st.sampled_from(free), max_size=2, unique=True)):
            constraints.append((x, draw(label), y))
            switches.append(clingo.Function("on", [clingo.Number(len(switches))]))
            text += f"#external {switches[-1]}. "
            text += f"constraint({x},({';'.join(constraints[-1][1])}),{y}) :- {switches[-1]}."
        control.add(f"step{step}", [], text)
        control.ground([(f"step{step}", [])])
        for _ in range(2):
            with_zero = draw(st.sampled_from([True, True, False]))
            control.assign_external(clingo.parse_term("element(0)"), with_zero)
            values = [draw(st.booleans()) for _ in switches]
            for switch, value in zip(switches, values, strict=True):
                control.assign_external(switch, value)
            held = [c for c, value in zip(constraints, values, strict=True) if value]
            assert_same(models(control), expected(calculus, elements[not with_zero :], held))
