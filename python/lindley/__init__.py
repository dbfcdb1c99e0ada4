"""Replay a trace of jobs through a queue, ask what-ifs, and set the answer beside queueing theory.

Each function is the command of the same name, and its keywords are that command's flags.

>>> import lindley
>>> lindley.replay({"arrival": [0, 1, 2], "service": [4, 3, 1]}, servers=2).delay.max
2.0
"""

from . import _core
from ._commands import (
    chain,
    compare,
    fit,
    generate,
    headroom,
    inspect,
    laws,
    model,
    network,
    presets,
    replay,
    report,
    simulate,
    staff,
    sweep,
)
from ._errors import Error, InputError, LindleyWarning, NoSolutionError, UsageError
from ._figures import Figures
from ._result import Result
from ._table import Table

__version__: str = _core.VERSION
__all__ = [
    "Error",
    "Figures",
    "InputError",
    "LindleyWarning",
    "NoSolutionError",
    "Result",
    "Table",
    "UsageError",
    "chain",
    "compare",
    "fit",
    "generate",
    "headroom",
    "inspect",
    "laws",
    "model",
    "network",
    "presets",
    "replay",
    "report",
    "simulate",
    "staff",
    "sweep",
]

# Tracebacks and pickles name them as users do.
for _name in __all__:
    globals()[_name].__module__ = __name__
