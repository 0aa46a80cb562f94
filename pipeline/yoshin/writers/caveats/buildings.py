"""Caveats on the damage curves and the building stock."""

from collections.abc import Iterator

from yoshin.config import RESPONSE_CURVES
from yoshin.fragility import japan
from yoshin.mesh.stock import Stock
from yoshin.study.comparison import Comparison
from yoshin.study.quantities import Words
from yoshin.study.results import Results
from yoshin.writers import rounding
from yoshin.writers.caveats.caveat import ACCURACY, LEFT_OUT, SCOPE, Caveat

ONLY_SHAKING = Caveat(
    "揺れによる被害だけが対象で、液状化・土砂災害・津波・火災は含みません。",
    "Only shaking is modelled: no liquefaction, landslide, tsunami or fire.",
    key=True,
    weight=SCOPE,
)


def of_buildings(study: Results | Comparison) -> Iterator[Caveat]:
    yield from _of_curves(study)
    yield from _of_missing_buildings(study.stock)
    yield from _of_grades(study)
    yield from _of_assumed_stock(study.stock)
    yield ONLY_SHAKING


def _of_curves(study: Results | Comparison) -> Iterator[Caveat]:
    stock, none, partial = study.stock, study.context.grades["none"], study.context.grades["partial"]
    if not study.context.has_partial:
        yield Caveat(
            f"{partial.ja}の被害関数がないため、{partial.ja}は推計しておらず、{none.ja}に含まれます。",
            f"{partial.plural.capitalize()} were not estimated, for want of a curve; "
            f"they count among the {none.plural}.",
            key=True,
            weight=ACCURACY,
        )
    elif study.curves.calibrated:
        factor, inside, counts = japan.ACCURACY_ON_ATLAS if stock.from_atlas else japan.ACCURACY
        yield Caveat(
            f"過去10地震での検証では、地域全体の棟数の誤差は典型的に約{factor}倍で、{counts}件中{inside}件が幅に収まりました。"
            "市町村別の誤差はさらに大きくなります。",
            f"Tested on ten past earthquakes, regional totals were typically off by a factor of {factor}, and {inside} "
            f"of {counts} counts lay inside their ranges. Single municipalities err more.",
            key=True,
            weight=ACCURACY,
            brief=Words(
                f"総数の誤差は典型的に約{factor}倍、市町村別はそれ以上です。",
                f"Totals are typically off by a factor of {factor}; single towns by more.",
            ),
        )
    elif any(source.startswith(("chuetsu:", RESPONSE_CURVES)) for source in study.curves.sources):
        yield Caveat(
            f"中越地震での検証では、{partial.ja}は実際の約4分の1と過小でした。",
            f"Tested on the Chuetsu earthquake, {partial.plural} came out about four times too low.",
            key=True,
            weight=ACCURACY,
        )


def _of_missing_buildings(stock: Stock) -> Iterator[Caveat]:
    if stock.unplaced is None:
        yield Caveat(
            "建物数のデータがないため、面積で平均した割合だけを示します。",
            "No buildings were given, so there are only ratios, averaged by area.",
            key=True,
            weight=LEFT_OUT,
        )
    elif outside := stock.unplaced.outside_buildings.sum():
        shown = rounding.count(outside)
        yield Caveat(
            f"対象地域の外にある約{shown}棟は集計していません。",
            f"About {shown} buildings lie outside the region, and are in no total.",
        )
    held = stock.by_municipality().sum(axis=0)
    if stock.counted and (empty := int((held == 0).sum())):
        yield Caveat(
            f"{held.size}市町村のうち{empty}には建物のデータがなく、合計に含まれません。",
            f"No buildings were given for {empty} of the {held.size} municipalities, so the totals leave them out.",
            key=True,
            weight=LEFT_OUT,
        )


def _of_grades(study: Results | Comparison) -> Iterator[Caveat]:
    if study.context.official:
        yield Caveat(
            "被害の区分は住家の被害認定に対応し、半壊は大規模半壊を含みます。",
            "Total, half and partial losses are the official grades 全壊, 半壊 and 一部破損.",
            key=True,
            brief=Words("半壊は大規模半壊を含みます。", "The grades are the official 全壊, 半壊 and 一部破損."),
        )


def _of_assumed_stock(stock: Stock) -> Iterator[Caveat]:
    if stock.converted:
        yield Caveat(
            "住家の棟数は世帯数からの推計です（共同住宅は建物全体で1棟）。",
            "Dwellings are estimated from households; a block of flats counts as one.",
        )
    if stock.households and stock.converted:
        yield Caveat(
            "構造や区分の指定がある世帯は、1世帯を1棟と数えています。",
            "A household whose structure or class was given counts as one building.",
        )
    elif stock.households:
        yield Caveat("1世帯を1棟と数えています。", "Each household counts as one building.")
    if stock.assumed and stock.year:
        yield Caveat(
            f"入力にない構造・建築年代の構成比は、全国の統計と世帯密度から推計した{stock.year}年の値です。",
            f"Shares by structure and era that were not given are estimated for {stock.year}, "
            "from national statistics and the density of households.",
        )
    elif stock.assumed:
        yield Caveat(
            "構造・建築年代の構成比は仮定値です。",
            "The shares of buildings by structure and era are assumed.",
            key=True,
        )
