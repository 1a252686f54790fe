"""The seams of the interior-point method: what a part is, and how it is found by name."""

from ipm_bench.seams.choice import Choice, OptionError, choose
from ipm_bench.seams.part import Counters, Options, Part
from ipm_bench.seams.point import Move, Point, Progress, Residuals
from ipm_bench.seams.protocols import (
    Newton,
    NewtonFailure,
    NewtonSystem,
    Preconditioner,
    Refiner,
    Start,
    Step,
    Work,
)
from ipm_bench.seams.registry import Seam, register, registered

__all__ = [
    "Choice",
    "Counters",
    "Move",
    "Newton",
    "NewtonFailure",
    "NewtonSystem",
    "OptionError",
    "Options",
    "Part",
    "Point",
    "Preconditioner",
    "Progress",
    "Refiner",
    "Residuals",
    "Seam",
    "Start",
    "Step",
    "Work",
    "choose",
    "register",
    "registered",
]
