"""Which kind of state the native propagator chose; see cpp/strategy/propagation.hpp."""

import clingo

import qcprop

STATES = ("matrix", "sparse", "endpoints")
WITH_ENDPOINTS = ("point", "allen", "cardinal")


def attached(text, calculus, options=(), **how):
    """A grounded control, and the attachment that has its counters."""
    control = clingo.Control(["0", "--warn=none", *options])
    attachment = qcprop.attach(control, calculus, **how)
    control.add(text)
    control.ground([("base", [])])
    return control, attachment


def state_of(attachment):
    """The state of the latest solve call."""
    counters = attachment.statistics
    assert sorted(counters[state] for state in STATES) == [0, 0, 1]
    return max(STATES, key=counters.get)


def small_state(name):
    """The state that a built-in calculus should get for a small program with mentioned pairs."""
    return "endpoints" if name == "point" else "matrix"


def padded_state(name):
    """The state that it should get once many free elements have made the network sparse."""
    return "endpoints" if name in WITH_ENDPOINTS else "sparse"
