"""What a plug-in needs. ``docs/extending.md`` is the tutorial.

A plug-in is a subclass of :class:`Part`, decorated with :func:`register`, that has the methods of
one protocol: :class:`Start`, :class:`Newton`, :class:`Preconditioner` or :class:`Refiner`.
"""

from ipm_bench.model import StandardForm, Vector
from ipm_bench.seams import (
    Counters,
    Move,
    Newton,
    NewtonFailure,
    NewtonSystem,
    Options,
    Part,
    Point,
    Preconditioner,
    Progress,
    Refiner,
    Residuals,
    Start,
    Step,
    Work,
    register,
)

__all__ = [
    "Counters",
    "Move",
    "Newton",
    "NewtonFailure",
    "NewtonSystem",
    "Options",
    "Part",
    "Point",
    "Preconditioner",
    "Progress",
    "Refiner",
    "Residuals",
    "StandardForm",
    "Start",
    "Step",
    "Vector",
    "Work",
    "register",
]
