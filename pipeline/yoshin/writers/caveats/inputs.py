"""Caveats on what went in: its age, its warnings, the atlas, and the counts that municipalities reported."""

from collections.abc import Iterator

from yoshin.config import Config
from yoshin.damage.tally import SEQUENCE
from yoshin.errors import listing
from yoshin.mesh.stock import Stock
from yoshin.readers.atlas_keys import follows_events, is_atlas
from yoshin.readers.tables.spelling import JST
from yoshin.study.provenance import Provenance
from yoshin.study.quantities import Words
from yoshin.study.results import Results
from yoshin.writers import rounding
from yoshin.writers.caveats.caveat import CORRECTED, LEFT_OUT, Caveat

_ROUGH_ATLAS = Words(
    "内蔵アトラスによる概算で、メッシュごとの値は目安です。", "The built-in atlas was used, so single cells are rough."
)


def as_of(results: Results) -> Words | None:
    """How fresh the figures are, if they come from bulletins."""
    if not results.latest_bulletin:
        return None
    time = results.latest_bulletin.astimezone(JST)
    return Words(
        f"気象庁の{time.year}年{time.month}月{time.day}日 {time:%H:%M}発表までの情報による",
        f"Latest JMA bulletin: {time:%Y-%m-%d %H:%M} JST",
    )


def of_inputs(results: Results, provenance: Provenance) -> Iterator[Caveat]:
    if warnings := sum(note.severity == "warning" for note in (*provenance.notes, *results.notes)):
        yield Caveat(
            f"入力データについて{warnings}件の警告があります（地図の「入力データ・前提・出典」を参照）。",
            f"The inputs raised {warnings} {'warnings' if warnings > 1 else 'warning'}: "
            "see the notes at the end of the web page.",
            key=True,
            weight=LEFT_OUT,
        )


def of_atlas(stock: Stock, config: Config | None = None) -> Iterator[Caveat]:
    if stock.from_atlas:
        yield Caveat(
            "世帯は内蔵アトラスによる概算です（2015年国勢調査の市町村別世帯数を、町丁目の位置に配分）。"
            "メッシュごとの棟数は目安です。",
            "Households are from the built-in atlas: each municipality's in the 2015 census, spread around its towns. "
            "Counts in single cells are rough.",
            key=True,
            brief=_ROUGH_ATLAS,
        )
    if config and is_atlas(config.ground):
        yield Caveat(
            "地盤は内蔵アトラスによる概算（市町村ごとの平均からの推定）で、局所的な軟弱地盤は表せません。",
            "The ground is from the built-in atlas: estimated from each municipality's mean, it misses soft pockets.",
            key=True,
            brief=_ROUGH_ATLAS,
        )
    if config and follows_events(config):
        yield Caveat(
            f"対象は、推定または観測で計測震度{config.region_intensity:g}以上の市町村（弱い地震では最も揺れた市町村）です。"
            "境界は内蔵アトラスによります。その外の被害は含みません。",
            f"The region is the atlas's municipalities that reach intensity {config.region_intensity:g}, modelled or "
            "recorded (for a weak event, those shaken most). Damage beyond them is left out.",
        )
    elif config and is_atlas(config.boundaries):
        yield Caveat("境界は内蔵アトラスによる概略です。", "Borders are the built-in atlas's, and are approximate.")


def of_reports(results: Results) -> Iterator[Caveat]:
    if not (learned := results.learned) or not (towns := int(learned.reports.reported.sum())):
        return
    grade, boundaries = results.context.grades["total"], results.boundaries
    before, after = (rounding.count(n.sum()) for n in (learned.before[-1], results.damage.counts[SEQUENCE, -1]))
    who = f"Counts from {towns} {'municipalities' if towns > 1 else 'municipality'}"
    if before == after:
        ja, en = f"約{after}棟のままです", f"left the estimate of {grade.plural} at about {after}"
    else:
        ja = f"約{before}棟から約{after}棟になりました"
        en = f"moved the estimate of {grade.plural} from about {before} to {after}"
    yield Caveat(
        f"{towns}市町村の被害報告を反映した結果、{grade.ja}の推計は{ja}。", f"{who} {en}.", key=True, weight=CORRECTED
    )
    if odd := learned.unexplained.nonzero()[0].tolist():
        names_ja = listing([boundaries.names[town] for town in odd], 5).replace(", ", "、")
        names_en = listing([boundaries.names_en[town] or boundaries.names[town] for town in odd], 5)
        yield Caveat(
            f"{names_ja}の報告はモデルでは説明できないため、他の市町村への影響を弱めて使っています。",
            f"The model cannot explain the counts of {names_en}; they are used, but count for less elsewhere.",
            key=True,
            weight=LEFT_OUT,
        )
