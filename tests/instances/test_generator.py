"""The multicommodity generator, and the examples."""

import pickle
import re
from pathlib import Path

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.optimize import Bounds, LinearConstraint, milp

from ipm_bench.instances import GeneratorSpec, expand, read

INSTANCES = Path(__file__).resolve().parents[2] / "instances"


def spec(**options):
    return GeneratorSpec(generator="multicommodity", **options)


def optimum(lp, rows=slice(None)):
    constraints = LinearConstraint(lp.A[rows], lp.row_lower[rows], lp.row_upper[rows])
    return milp(lp.minimization().c, constraints=constraints, bounds=Bounds(lp.lower, lp.upper))


@pytest.mark.parametrize("layout", ["mnetgen", "pds"])
@pytest.mark.parametrize("share", [0, 0.5, 1])
@pytest.mark.parametrize(("nodes", "arcs", "commodities"), [(2, 2, 1), (5, 5, 3), (9, 30, 2)])
def test_every_lp_has_an_optimum(layout, share, nodes, arcs, commodities):
    sizes = {"nodes": nodes, "arcs": arcs, "commodities": commodities}
    for seed in range(3):
        lp = spec(layout=layout, capacitated=share, bounded=share, seed=seed, **sizes).build()
        assert optimum(lp).success


@pytest.mark.parametrize(
    ("options", "nodes", "arcs"), [({}, 20, 80), ({"layout": "pds", "periods": 4}, 100, 400)]
)
def test_networks_tied_by_capacities_that_bind(options, nodes, arcs):
    lp = spec(nodes=20, commodities=5, **options).build()
    balance = lp.A[: 5 * nodes].toarray()
    np.testing.assert_array_equal(balance, np.kron(np.eye(5), balance[:nodes, :arcs]))
    assert not balance.sum(axis=0).any() and (abs(balance).sum(axis=0) == 2).all()
    assert optimum(lp).fun > optimum(lp, slice(5 * nodes)).fun > 0


def test_the_seed_decides_the_lp():
    first, again, other = (spec(seed=seed).instance() for seed in (1, 1, 2))
    assert pickle.loads(pickle.dumps(first)).content_hash() == again.content_hash()
    assert first.content_hash() != other.content_hash()


def test_names_say_generated_and_differ_with_the_options():
    changes = [{}, {"seed": 1}, {"layout": "pds"}, {"bounded": 1}, {"name": "pds-02"}]
    instances = [spec(**options).instance() for options in changes]
    assert len({instance.name for instance in instances}) == len(changes)
    assert all(i.generated and i.load().name.startswith("generated-") for i in instances)


@pytest.mark.parametrize(
    "options", [{"nodes": 1}, {"arcs": 5}, {"periods": 3}, {"seed": -1}, {"nodes": 10**9}, {"x": 1}]
)
def test_bad_options(options):
    with pytest.raises(ValidationError):
        spec(**options)


def test_the_examples_have_the_answers_in_their_readme():
    readme = (INSTANCES / "README.md").read_text(encoding="utf-8")
    answers = dict(re.findall(r"^\| `(\w+)` \|.*\| (\S+) \|$", readme, re.MULTILINE))
    lps = [read(path) for path in expand("examples", directories=[INSTANCES])]
    assert sorted(lp.name for lp in lps) == sorted(answers) != []
    for lp in lps:
        result = optimum(lp)
        if result.success:
            assert lp.c @ result.x + lp.constant == pytest.approx(float(answers[lp.name]))
        else:
            assert answers[lp.name] in result.message
