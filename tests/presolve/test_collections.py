"""Real LPs, against the sizes that other presolvers reach."""

import csv

import pytest

from ipm_bench.instances import read
from ipm_bench.presolve import presolve
from tests.oracle import assert_postsolves, boxed


def netlib(shared, name):
    return read(shared / "instances" / "netlib" / f"{name}.mps.xz")


@pytest.mark.parametrize("name", ["agg", "bandm", "bore3d", "finnis", "ship04s", "standata"])
def test_pcx_level_gives_the_sizes_of_pcx(shared, name):
    with (shared / "reference" / "peers.csv").open() as file:
        peer = next(r for r in csv.DictReader(file) if (r["name"], r["solver"]) == (name, "pcx"))
    expected = int(peer["presolved_rows"]), int(peer["presolved_columns"])
    assert presolve(netlib(shared, name), "pcx").lp.A.shape == expected


@pytest.mark.parametrize("level", ["pcx", "strong"])
@pytest.mark.parametrize("name", ["agg", "boeing1", "capri", "ganges", "sierra", "vtp.base"])
def test_postsolve(shared, name, level):
    lp = netlib(shared, name)
    original, reduced = assert_postsolves(lp, presolve(lp, level), error=1e-8)
    assert original == pytest.approx(reduced, rel=1e-9)


@pytest.mark.parametrize("size", [1e20, 1e28])
@pytest.mark.parametrize("name", ["25fv47", "ganges", "sierra"])
def test_huge_bounds_prove_nothing(shared, name, size):
    assert presolve(boxed(netlib(shared, name), size), "strong").verdict is None


def test_strong_level_leaves_no_more_rows_than_highs(shared):
    lp = read(shared / "instances" / "kennington" / "pds-20.mps.xz")
    assert presolve(lp, "strong").lp.rows <= 8848
