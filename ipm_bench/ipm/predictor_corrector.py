"""Mehrotra's predictor-corrector direction."""

from ipm_bench.ipm.step_length import boundary_steps, mu_after
from ipm_bench.seams import Move, NewtonSystem


def predictor_corrector(system: NewtonSystem) -> Move:
    """Aim at σμ, σ = (μ_affine / μ)³, and correct for the affine direction's own products."""
    point, mu = system.point, system.progress.mu
    products = point.primal * point.dual
    affine = system.direction(-products, system.residuals)
    affine_mu = mu_after(point, affine, *boundary_steps(point, affine))
    target = min(affine_mu / mu, 1.0) ** 3 * mu
    changes = target - products - affine.primal * affine.dual
    return system.move(system.direction(changes, system.residuals), target)
