"""The point calculus, written in a program."""

import clingo

import qcprop

POINTS = """
relation(lt;eq;gt).
table(eq,R,R) :- relation(R).  table(R,eq,R) :- relation(R).
table(lt,lt,lt). table(gt,gt,gt). table(lt,gt,(lt;eq;gt)). table(gt,lt,(lt;eq;gt)).
element(1..4). #show true/3.
"""


def by_hand(guess):
    control = clingo.Control(["0"])
    control.register_propagator(qcprop.CompositionPropagator())
    control.add(POINTS + guess)
    control.ground([("base", [])])
    return control
