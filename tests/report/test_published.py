import pytest

from ipm_bench.report import LAYOUTS
from ipm_bench.report.published import papers


def total(paper, key):
    return sum(row[key] for row in papers()[paper].figures.values() if "failed" not in row.values())


@pytest.mark.parametrize(
    ("paper", "key", "printed"),
    [
        ("tsuchiya-pds", "iterations_pcx", 661),
        ("tsuchiya-pds", "iterations_pcx_mod", 727),
        ("tsuchiya-pds", "ccf_iterations", 292),
        ("tsuchiya-pds", "seconds_pcx", 56984.33),
        ("tsuchiya-pds", "seconds_pcx_mod", 37772.67),
        ("tsuchiya-mixed", "iterations_pcx_mod", 572),
        ("tsuchiya-mixed", "seconds_pcx", 32149.28),
        ("berti-fewer-iterations", "iterations_pcx", 1339),
        ("berti-fewer-iterations", "iterations_pcx_mod", 1271),
    ],
)
def test_the_figures_add_up_to_the_papers_totals(paper, key, printed):
    assert total(paper, key) == pytest.approx(printed)


def test_the_pds_figures_agree_with_each_other():
    for row in papers()["tsuchiya-pds"].figures.values():
        kappa = row["ccf_initial_nonzeros"] / row["factor_nonzeros"]
        assert kappa == pytest.approx(row["kappa"], abs=1e-3)
        density = 2 * row["factor_nonzeros"] / row["rows"] ** 2
        assert density == pytest.approx(row["density"], abs=2e-3)


@pytest.mark.parametrize("paper", papers().values(), ids=papers())
def test_the_index_names_real_layouts_and_columns(paper):
    assert set(paper.layouts) <= set(LAYOUTS)
    named = {key for groups in paper.layouts.values() for group in groups for key in group.columns}
    assert named == {key for row in paper.figures.values() for key in row}
    assert set(paper.unavailable) <= set(paper.figures)


def test_published_totals_cover_the_same_lps_as_ours(experiment, table):
    runs = [(lp, v, {}) for lp in ("pds-02", "pds-10", "pds-20") for v in ("pcx", "pcx_mod")]
    lines = table(experiment(runs), "two_phase", "--published")
    assert lines["pds-10"]["published.seconds_pcx"] == "30.61"
    assert lines["Total, 3 solved by all"]["published.iterations_pcx"] == ""
    shared = lines["Total, 2 in the paper too"]
    assert (shared["iterations.pcx"], shared["published.iterations_pcx"]) == ("20", "92")


def test_an_experiment_named_after_a_paper_shows_all_its_lps(experiment, table, cli):
    folder = experiment([("pds-30", "pcx", {})], "tsuchiya-mixed")
    lines = table(folder, "two_phase", "--published")
    assert lines["pds-30"]["published.seconds_pcx_mod"] == "383.26"
    assert (lines["karted"]["seconds.pcx"], lines["karted"]["published.iterations_pcx"]) == (
        "",
        "20",
    )
    assert "not available: karted" in cli("table", folder).stdout


def test_published_figures_appear_though_the_config_has_only_a_summary(experiment, cli):
    assert "30.61" in cli("table", experiment([("pds-10", "pcx", {})]), "--published").stdout
