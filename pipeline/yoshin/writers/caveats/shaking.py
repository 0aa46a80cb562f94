"""Caveats on the earthquakes, their faults, the stations and the ground."""

from collections.abc import Iterable, Iterator, Sequence

from yoshin.config import Config
from yoshin.shaking.si_midorikawa import LARGEST_MW
from yoshin.source.rupture import Event
from yoshin.study.quantities import Words
from yoshin.study.results import Results
from yoshin.writers.caveats.caveat import (
    MISLEADING,
    ROUGH_SHAKING,
    Caveat,
)

_GREAT_EARTHQUAKE = Caveat(
    f"Mw {LARGEST_MW}を超える巨大地震はモデルの適用範囲外です。揺れの計算では規模を頭打ちにしており、"
    "被害関数ははるかに小さい地震に基づきます。揺れの長さと津波は考慮していません。",
    f"An earthquake above Mw {LARGEST_MW} is beyond the model: the magnitude is capped in the shaking, the curves come "
    "from far smaller earthquakes, and neither the long duration nor the tsunami is counted.",
    key=True,
    weight=MISLEADING,
    brief=Words("巨大地震はモデルの適用範囲外です。", "So great an earthquake is beyond the model."),
)
MEDIAN_ONLY = Caveat(
    "揺れの中央値だけで計算しており、被害を大幅に過小評価します。",
    "Only the median shaking was used, which greatly underestimates damage.",
    key=True,
    weight=MISLEADING,
)


def of_shaking(results: Results, config: Config) -> Iterator[Caveat]:
    fields, observations = results.damage.fields, len(results.stations)
    if fields:
        ja = "数値は、揺れのばらつきを考慮した平均値です。"
        en = "Figures are means over the scatter of shaking."
        if results.stock.counted and any(results.spreads):
            ja += f"幅（5–95%、{fields:,}通りの計算）には、地震ごと・市町村ごとの壊れやすさの違いも含みます。"
            en += f" Their ranges (5–95%), from {fields:,} simulations, also allow for buildings that fare "
            en += "better or worse than the curves say."
        elif results.stock.counted:
            ja += f"幅（5–95%、{fields:,}通りの計算）は揺れの不確かさだけを表し、被害関数や建物構成の誤差を含みません。"
            en += f" Their ranges (5–95%), from {fields:,} simulations, "
            en += "leave out errors in the damage curves and the building stock."
        yield Caveat(ja, en, key=not any(results.spreads))
    else:
        yield MEDIAN_ONLY
    if observations:
        yield Caveat(
            f"{observations:,}件の観測記録で揺れを補正しています。",
            f"Shaking is corrected by {observations:,} observations.",
        )
    else:
        yield Caveat(
            "観測記録は使っておらず、揺れは推定式によるものです。",
            "No instrument records were used: the shaking is modelled.",
            key=True,
            weight=ROUGH_SHAKING,
        )
    yield from _of_sources(results.events)
    if isinstance(avs30 := config.ground, float):
        yield Caveat(
            f"地盤は全域で一様（AVS30 {avs30:g} m/s）と仮定しています。",
            f"The ground is assumed to be the same everywhere (AVS30 {avs30:g} m/s).",
            key=True,
            weight=ROUGH_SHAKING,
        )
    elif filled := int(results.filled.sum()):
        cells = results.filled.size
        yield Caveat(
            f"{cells:,}メッシュのうち{filled:,}は、地盤データがなく補間値または仮定値です。",
            f"The ground of {filled:,} of the {cells:,} cells was filled in, not given.",
        )


def of_size(events: Iterable[Event]) -> Iterator[Caveat]:
    if any(event.mw > LARGEST_MW for event in events):
        yield _GREAT_EARTHQUAKE


def _of_sources(events: Sequence[Event]) -> Iterator[Caveat]:
    yield from of_size(events)
    in_japanese = {"aftershocks": "余震分布", "stations": "観測された揺れ"}
    for evidence in sorted({event.placed_by for event in events if event.placed_by}):
        named = ", ".join(event.id for event in events if event.placed_by == evidence)[:80]
        yield Caveat(
            f"断層面は、大きさを地震の規模から、位置と向きを{'と'.join(in_japanese[kind] for kind in evidence)}から"
            f"推定したもので、公表された断層モデルではありません（{named}）。",
            f"The fault plane is an estimate, sized by the magnitude and placed by the {' and '.join(evidence)}, "
            f"and is no published model ({named}).",
            key=True,
            brief=Words("断層面は推定です。", "The fault plane is an estimate."),
        )
    if named := ", ".join(event.id for event in events if event.finite and not event.planes)[:80]:
        yield Caveat(
            f"断層の向きが不明なため、あらゆる向きの平均で計算しています。断層沿いの揺れはこれより強くなりえます（{named}）。",
            "The fault's direction is unknown, so the shaking is a mean over all directions; "
            f"along the real fault it may be stronger ({named}).",
            key=True,
            brief=Words(
                "断層の向きは不明で、断層沿いはより強く揺れえます。",
                "The fault's direction is unknown; along it, damage may be worse.",
            ),
        )
    if named := ", ".join(event.id for event in events if not event.has_fault and not event.finite)[:80]:
        if any(event.finite for event in events):
            yield Caveat(
                f"規模の小さい地震は点震源としています（{named}）。", f"Smaller events are point sources ({named})."
            )
        else:
            yield Caveat(
                f"断層面のない地震は点震源としており、震源近くの精度は低くなります（{named}）。",
                f"Events with no fault plane are point sources, which are rough near the fault ({named}).",
                key=True,
                brief=Words(
                    "点震源のため、震源近くの精度は低くなります。",
                    "Point sources are used, which are rough near the fault.",
                ),
            )


def of_sequence(results: Results, config: Config) -> Iterator[Caveat]:
    if (events := len(results.events)) > 1:
        in_time = config.order == "time"
        yield Caveat(
            f"規模の大きい{events}回の地震だけを、"
            f"{'発生順' if in_time else '発生順ではなく規模の順'}に作用させています。",
            f"Only the {events} largest shocks are modelled, in order of {'time' if in_time else 'size, not of time'}.",
        )
