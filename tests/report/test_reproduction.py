import runpy
from pathlib import Path

import pytest
import yaml

from ipm_bench._running import read_config
from ipm_bench.report.published import papers

ROOT = Path(__file__).resolve().parents[2]
WITH_FIGURES = [name for name, paper in papers().items() if paper.figures]


def config(name):
    return yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", [*(f"papers/{name}" for name in papers()), "fewer-iterations"])
def test_the_configs_are_valid(name):
    loaded = read_config(ROOT / "configs" / f"{name}.yaml")
    assert loaded.default_folder.name == Path(name).name


@pytest.mark.parametrize("name", WITH_FIGURES)
def test_a_config_has_every_lp_of_its_paper_that_can_be_had(name):
    named = {entry for entry in config(f"papers/{name}")["instances"] if isinstance(entry, str)}
    assert named == set(papers()[name].figures) - set(papers()[name].unavailable)


@pytest.mark.parametrize("name", ["fewer-iterations", "papers/berti-fewer-iterations"])
def test_the_overrides_are_the_papers(name):
    settings = config(name)
    for instance in settings["instances"]:
        (changes,) = settings["overrides"][instance]["variants"].values()
        printed = papers()["berti-fewer-iterations"].figures[instance]
        assert changes["start.p"] == printed["p"]
        assert "{}-{}".format(*changes["refiners.continued.window"]) == printed["window"]


def test_the_page_keeps_its_prose_and_gets_fresh_tables(experiment):
    regenerated = runpy.run_path(str(ROOT / "benchmarks" / "reproduction.py"))["regenerated"]
    runs = [("pds-10", "pcx", {"seconds": 4.0}), ("pds-10", "pcx_mod", {"seconds": 3.0})]
    results = experiment(runs, "tsuchiya-pds").parent
    region = "<!-- table tsuchiya-pds {} -->\nstale\n<!-- end -->\n"
    page = regenerated(f"Prose.\n{region.format('claims')}More.\n{region.format('fill')}", results)
    assert "| pcx_mod | 1 | 1.000 | 0% | 0.750 | 100% |" in page
    assert "| PCx_mod, published | 10 | 1.100 | 10% | 0.663 | 100% |" in page
    assert all(text in page for text in ("Prose.", "More.", "1687660"))
    assert "stale" not in page
    assert regenerated(page, results) == page


def test_the_page_shows_the_committed_records():
    regenerated = runpy.run_path(str(ROOT / "benchmarks" / "reproduction.py"))["regenerated"]
    page = (ROOT / "docs" / "reproduction.md").read_text(encoding="utf-8")
    assert regenerated(page, ROOT / "results" / "reference") == page
