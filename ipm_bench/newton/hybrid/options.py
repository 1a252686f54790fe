"""The options of the hybrid strategy."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ipm_bench.newton.krylov import KrylovOptions
from ipm_bench.newton.preconditioners import FactorOptions, SplittingOptions


class HybridOptions(FactorOptions, SplittingOptions, KrylovOptions):
    eta: float | None = Field(None, description="The first η; if unset, that of eta_range.")
    eta_max: float | None = Field(None, description="The limit of η; if unset, that of eta_range.")
    eta_range: Literal["wide", "paper", "code"] = Field(
        "wide", description="−Mel up to at least 30; −Mel up to Mel; or ±Mel up to 10."
    )
    mel: Literal["whole", "triangle", "a"] = Field(
        "whole", description="Mel is the entries, over m, of AΘAᵀ, of its lower triangle, or of A."
    )
    eta_step: float = Field(10.0, ge=1, description="What η grows by after a slow solve.")
    phase_rule: Literal[2011, 2007] = Field(
        2011, description="The paper whose rule ends phase 1: Velazco's or Bocanegra's."
    )
    divisor_2011: float = Field(
        6.0, ge=1, description="Under the 2011 rule, a solve is slow past m over this number."
    )
    reading_2007: Literal["slow_growth", "paper", "code"] = Field(
        "slow_growth", description="The 2007 rule: with η growing after slow solves, or as theirs."
    )
    judged_solve: Literal["longest", "corrector"] = Field(
        "longest", description="The solve of an iteration whose CG iterations the rules look at."
    )
    out_of_restarts: Literal["phase_2", "diagonal"] = Field(
        "phase_2", description="What follows CCF's last restart; the diagonal is for one iteration."
    )
    cg_stop: Literal["residual", "code"] = Field(
        "residual", description="Stop CG by the primal residual, or as the authors' code does."
    )
    slow_cap: int | None = Field(
        300,
        ge=1,
        description="A solve is slow after this many iterations, even under the rules' share of m.",
    )
    long_solve: int = Field(
        100, ge=1, description="Under the 2011 rule, η leaps after a solve of more iterations."
    )
    cg_limit: int = Field(
        1000, ge=1, le=10**9, description="Iterations after which a solve of phase 1 has failed."
    )
    cg_tolerance: float = Field(
        1.0, gt=0, le=10, description="Phase 1 stops CG at this multiple of 0.05‖b − Ax‖."
    )
    start_tolerance: float = Field(
        1e-6, ge=0, lt=1, description="The relative residual of the starting point's solves."
    )
    basis: Literal["ordered", "maxvolume"] = Field(
        "ordered", description="Choose B afresh when CG slows, or improve it by exchanges."
    )
    reuse_share: float = Field(
        0.125, ge=0, description="An ordered basis is kept while solves take under this share of m."
    )
    kept_weights: Literal["fresh", "old"] = Field(
        "fresh", description="Whether a kept basis gets each new Θ, where dx is not corrected."
    )
    volume_threshold: float = Field(
        2.0, ge=1.01, description="The least factor by which an exchange must raise the volume."
    )
    basis_tolerance: float = Field(
        0.3, gt=0, le=1, description="The scaled residual at which phase 2 stops CG, over √μ."
    )

    @model_validator(mode="after")
    def _eta_within_its_limit(self) -> Self:
        if self.eta is not None and self.eta_max is not None and self.eta > self.eta_max:
            raise ValueError(f"eta, {self.eta:g}, is above eta_max, {self.eta_max:g}")
        return self
