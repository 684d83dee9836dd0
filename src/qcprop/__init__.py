"""Qualitative reasoning about space and time for clingo.

The names in `__all__` are the public interface; submodules are not.
"""

from __future__ import annotations

from importlib import import_module

TYPE_CHECKING = False  # importing `typing` would cost a tenth of a short run
if TYPE_CHECKING:
    from qcprop._errors import LawError, QcpropError, QcpropWarning
    from qcprop._network import HARD, Constraint, Network, Scenario, merge
    from qcprop.asp._attach import Attachment, attach
    from qcprop.asp._compare import Measurement, compare
    from qcprop.asp._encode import encode
    from qcprop.asp._engines import ENGINES, engines_for
    from qcprop.asp._model import ModelScenario
    from qcprop.asp._plugin import load_plugin
    from qcprop.asp._propagator import CompositionPropagator
    from qcprop.calculus._builtin import CALCULI
    from qcprop.calculus._calculus import Calculus
    from qcprop.calculus._covering import forbidden_covering
    from qcprop.calculus._laws import check_laws
    from qcprop.calculus._load import load_calculus
    from qcprop.formats._networks import read_network, read_networks, write_networks
    from qcprop.geometry._charts import draw_comparison
    from qcprop.geometry._discs import Disc
    from qcprop.geometry._graphs import draw
    from qcprop.geometry._maps import draw_objects
    from qcprop.geometry._objects import read_objects
    from qcprop.geometry._qualify import qualify
    from qcprop.geometry._realize import RealizeResult, realize
    from qcprop.reasoning._check import CheckResult, check, count_scenarios, scenarios
    from qcprop.reasoning._closure import ClosureResult, closure
    from qcprop.reasoning._explain import ExplainResult, explain
    from qcprop.reasoning._generate import generate
    from qcprop.reasoning._many import map_networks
    from qcprop.reasoning._maxsat import write_wcnf
    from qcprop.reasoning._minimal import MinimalResult, minimal
    from qcprop.reasoning._redundant import RedundantResult, redundant
    from qcprop.reasoning._repair import RepairResult, repair
    from qcprop.reasoning._result import Result

__version__ = "0.1.0"

__all__ = [
    "CALCULI",
    "ENGINES",
    "HARD",
    "Attachment",
    "Calculus",
    "CheckResult",
    "ClosureResult",
    "CompositionPropagator",
    "Constraint",
    "Disc",
    "ExplainResult",
    "LawError",
    "Measurement",
    "MinimalResult",
    "ModelScenario",
    "Network",
    "QcpropError",
    "QcpropWarning",
    "RealizeResult",
    "RedundantResult",
    "RepairResult",
    "Result",
    "Scenario",
    "attach",
    "check",
    "check_laws",
    "closure",
    "compare",
    "count_scenarios",
    "draw",
    "draw_comparison",
    "draw_objects",
    "encode",
    "engines_for",
    "explain",
    "forbidden_covering",
    "generate",
    "load_calculus",
    "load_plugin",
    "map_networks",
    "merge",
    "minimal",
    "qualify",
    "read_network",
    "read_networks",
    "read_objects",
    "realize",
    "redundant",
    "repair",
    "scenarios",
    "write_networks",
    "write_wcnf",
]

# Each name is imported on first use, so that a command pays only for what it runs.
_HOMES = {
    "_errors": "LawError QcpropError QcpropWarning",
    "_network": "Constraint HARD Network Scenario merge",
    "asp._attach": "Attachment attach",
    "asp._compare": "Measurement compare",
    "asp._encode": "encode",
    "asp._engines": "ENGINES engines_for",
    "asp._model": "ModelScenario",
    "asp._plugin": "load_plugin",
    "asp._propagator": "CompositionPropagator",
    "calculus._builtin": "CALCULI",
    "calculus._calculus": "Calculus",
    "calculus._covering": "forbidden_covering",
    "calculus._laws": "check_laws",
    "calculus._load": "load_calculus",
    "formats._networks": "read_network read_networks write_networks",
    "geometry._charts": "draw_comparison",
    "geometry._discs": "Disc",
    "geometry._graphs": "draw",
    "geometry._maps": "draw_objects",
    "geometry._objects": "read_objects",
    "geometry._qualify": "qualify",
    "geometry._realize": "RealizeResult realize",
    "reasoning._check": "CheckResult check count_scenarios scenarios",
    "reasoning._closure": "ClosureResult closure",
    "reasoning._explain": "ExplainResult explain",
    "reasoning._generate": "generate",
    "reasoning._many": "map_networks",
    "reasoning._maxsat": "write_wcnf",
    "reasoning._minimal": "MinimalResult minimal",
    "reasoning._redundant": "RedundantResult redundant",
    "reasoning._repair": "RepairResult repair",
    "reasoning._result": "Result",
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names.split():
            value = globals()[name] = getattr(import_module(f"qcprop.{module}"), name)
            return value
    raise AttributeError(f"module 'qcprop' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
