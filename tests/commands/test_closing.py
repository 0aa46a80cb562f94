"""The summary that `yoshin run` closes with."""

import re
from pathlib import Path

from specimens import computed, summary
from yoshin import palette
from yoshin.commands.closing import show_notes, show_summary
from yoshin.study import quantities
from yoshin.study.quantities import Field, Quantity, Words
from yoshin.writers import rounding


def shown(study, capsys, *, japanese):
    show_summary(summary(study), Path("study"), japanese=japanese)
    text = capsys.readouterr().out
    rows = [re.split(r"\s{2,}", line.strip()) for line in text.split("\n\n")[0].splitlines()[3:]]
    return text, {label: cells for label, *cells in rows}


def test_both_languages_give_the_same_figures_and_a_new_quantity_follows(tmp_path, capsys, monkeypatch):
    rubble = Quantity(
        key="rubble",
        label=Words("がれき", "Rubble"),
        unit=Words("トン", "tonnes"),
        scale=palette.RATIO,
        compute=lambda states: 100 * states[3],
        total=Field("rubble_t", "t"),
        ranged=True,
    )
    declare = quantities.declare
    monkeypatch.setattr(quantities, "declare", lambda context: [*declare(context), rubble])
    study = computed(tmp_path, uncertainty={"fields": 20}, title_ja="試験の地震")
    (text, ja), (_, en) = (shown(study, capsys, japanese=japanese) for japanese in (True, False))
    assert list(en)[:4] == ["Total loss", "Half loss", "Partial loss", "Loss ratio"] and "Rubble (tonnes)" in en
    assert list(ja)[:4] == ["全損", "半損", "一部損", "損害率"]
    assert ja["がれき（トン）"][0] == rounding.count(100 * summary(study)["sequence"]["n_total"])
    # Yen are written differently in each language: ¥1 bn is 10億円.
    billions = [10 * float(amount) for amount in re.findall(r"¥([\d.]+) bn", str(en.pop("Loss to dwellings")))]
    assert billions and billions == [float(amount) for amount in re.findall(r"(\d+)億円", str(ja.pop("住家の被害額")))]
    assert str(list(ja.values())).replace("～", "–") == str(list(en.values()))
    assert "試験の地震" in text and "液状化" in text and "liquefaction" not in text
    assert re.sub("[\x00-\x7f–]", "", text).encode("cp932")


def test_with_no_buildings_it_gives_shares(tmp_path, capsys):
    study = computed(tmp_path, exposure=None)
    text, rows = shown(study, capsys, japanese=True)
    assert "割合" in text.splitlines()[1] and rows["全損"][0] == rounding.percent(summary(study)["sequence"]["p_total"])


def test_it_fits_one_screen_with_the_weightiest_caveats_and_says_where_the_rest_are(tmp_path, capsys):
    study = computed(tmp_path, ground=400, aftershocks=0, uncertainty={"fields": 0})
    figures = summary(study)
    for japanese, words in ((False, ["Only the median", "leave them out", "tsunami or fire"]), (True, ["中央値だけ"])):
        text, rows = shown(study, capsys, japanese=japanese)
        assert len(text.splitlines()) <= 30 and text.count("\n- ") <= 4 < len(figures["caveats"])
        assert all(word in text for word in words)
        assert re.search(rf"{len(figures['caveats'])}\D+study.maps.index.html", text)
        assert {len(cells) for cells in rows.values()} == {1}, "one event needs no column for the mainshock alone"


def test_no_note_is_left_unprinted(capsys):
    show_notes({"notes": ["a.csv: one"], "forecast": {"notes": ["b.csv: two"]}}, japanese=False)
    assert capsys.readouterr().out == "Notes on the inputs:\n- a.csv: one\n- b.csv: two\n"
    show_notes({"notes": []}, japanese=True)
    assert not capsys.readouterr().out
