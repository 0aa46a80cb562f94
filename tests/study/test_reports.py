import numpy as np
import pytest

from specimens import computed, inputs_of, layer, results_of, small_study, summary, table
from yoshin.errors import InputError

FIELDS = {"fields": 40, "earthquake_spread": 0.25, "town_spread": 0.2}


def with_reports(folder, rows, make=small_study, **settings):
    files = {"reports.csv": f"municipality_code,total,half,partial,complete\n{rows}\n"}
    return make(folder, files, **{"reports": "mesh_data/reports.csv", "uncertainty": FIELDS} | settings)


@pytest.fixture(scope="module")
def unreported(tmp_path_factory):
    return results_of(small_study(tmp_path_factory.mktemp("unreported"), uncertainty=FIELDS))[0]


def test_the_terms_widen_the_ranges_and_leave_the_figures(unreported, tmp_path):
    plain = results_of(small_study(tmp_path, uncertainty={"fields": 40}))[0]
    assert (plain.spreads, unreported.spreads) == ((0, 0), (0.25, 0.2))
    assert plain.region.n_total[0] == unreported.region.n_total[0]
    narrow, wide = (each.region.n_total_p95[0] / each.region.n_total_p05[0] for each in (plain, unreported))
    assert wide > narrow


def test_a_report_moves_every_output_and_stands_beside_the_estimate(unreported, tmp_path):
    count = round(unreported.municipalities.n_total[1] / 3)
    study = with_reports(tmp_path, f"15902,{count},,,", make=computed)
    towns, cells, figures = table(study, "municipalities"), layer(study, "damage"), summary(study)
    assert list(towns.columns[-4:]) == ["reported_total", "reported_half", "reported_partial", "reported_complete"]
    np.testing.assert_equal(towns.iloc[1:3, -4:].to_numpy(), [[count, np.nan, np.nan, 1], [np.nan] * 4])
    assert towns.n_total[1] == pytest.approx(count, rel=0.15)
    assert towns.n_total_p05[1] < count < towns.n_total_p95[1] < unreported.municipalities.n_total_p95[1] / 2
    assert towns.n_total[2] < unreported.municipalities.n_total[2]
    assert (cells.buildings * cells.p_total).sum() == pytest.approx(towns.n_total.sum(), rel=1e-4)
    assert layer(study, "sites").loss_wood_pre1971.max() < unreported.sites.loss_wood_pre1971.max()
    assert figures["reports"]["before"]["n_total"] == pytest.approx(unreported.region.n_total[0])
    assert figures["reports"]["after"]["n_total"] == figures["sequence"]["n_total"]
    assert figures["caveats"][0].startswith("Counts from 1 municipality moved")


@pytest.mark.parametrize("row", ["15902,0,0,0,false", "15902,3,10,,false", "15903,900,,,false"])
def test_an_early_count_lowers_no_cell_and_no_range(unreported, tmp_path, row):
    results = results_of(with_reports(tmp_path, row))[0]
    assert (results.damage_cells.loss_sequence >= unreported.damage_cells.loss_sequence - 1e-6).all()
    for column in ("n_total", "n_total_p05", "n_total_p95"):
        assert (results.municipalities[column] >= unreported.municipalities[column] - 0.01).all()


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ("15902,99999,,,", {}, "reports 99,999 damaged buildings"),
        ("15904,5,,,", {}, "空村 has a report but no buildings"),
        ("15902,4000,1,1,", {}, "cannot explain the report of A & "),
        ("15902,50,200,900,", {"fragility": "murao_yamazaki"}, "shown but not used"),
    ],
)
def test_a_doubtful_report_is_named_and_kept(tmp_path, row, settings, message):
    results = results_of(with_reports(tmp_path, row, **settings))[0]
    assert any(message in note.text for note in results.notes)
    assert results.municipalities.reported_total.count() == 1 and np.isfinite(results.damage.samples).all()


@pytest.mark.parametrize(
    ("settings", "message"), [({"exposure": None}, "Name an `exposure`"), ({"uncertainty": {"fields": 0}}, "fields")]
)
def test_reports_need_buildings_and_fields(tmp_path, settings, message):
    with pytest.raises(InputError, match=f"key reports.*{message}"):
        inputs_of(with_reports(tmp_path, "15902,5,,,", **settings))
