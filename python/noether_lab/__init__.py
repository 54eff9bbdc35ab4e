"""Learn Lagrangians from motion, with conservation laws that hold by construction.

=========================================  ===============
To                                         Call
=========================================  ===============
find the law of a recording                `fit`
train a network on samples (q, v, a)       `learn`
evaluate, integrate or save either         `Model`, `load`
do the command's experiments and sweeps    `run`, `sweep`
=========================================  ===============

Bad input raises ValueError with the cause and the remedy. Long calls release the GIL and stop at Ctrl-C.
"""

from ._core import __version__
from ._experiments import PoorFitWarning, run, sweep
from ._fitting import fit, learn
from ._law import Law
from ._model import DriveWarning, Model, Symmetry, load
from ._progress import Progress
from ._results import Fit, Result, Sweep
from ._trajectory import BrokenPathWarning, Trajectory

__all__ = [
    "BrokenPathWarning",
    "DriveWarning",
    "Fit",
    "Law",
    "Model",
    "PoorFitWarning",
    "Progress",
    "Result",
    "Sweep",
    "Symmetry",
    "Trajectory",
    "__version__",
    "fit",
    "learn",
    "load",
    "run",
    "sweep",
]
