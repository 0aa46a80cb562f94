"""Caveats on casualties, yen and liquefaction."""

from collections.abc import Iterator

from yoshin.config import Config
from yoshin.study.consequences import hour_of
from yoshin.study.quantities import Words
from yoshin.study.results import Results
from yoshin.writers import rounding
from yoshin.writers.caveats.caveat import Caveat


def of_consequences(results: Results, config: Config) -> Iterator[Caveat]:
    if not (contents := results.stock.contents):
        return
    if contents.people_assumed:
        yield Caveat(
            f"人口の入力がない所は、1世帯{config.household_size:g}人と仮定しています。",
            f"Where no population was given, a household is assumed to be {config.household_size:g} people.",
        )
    given, mainshock = config.consequences, results.events[results.mainshock]
    time = "{:02}:{:02}".format(*divmod(round(60 * hour_of(given, mainshock)), 60))
    source = Words("本震の時刻", "the mainshock's time") if mainshock.time else Words("仮定", "assumed")
    if given.hour is not None:
        source = Words("設定値", "as set")
    yield Caveat(
        f"死傷者は、{time}（{source.ja}）に在宅していた人だけの推計です。",
        f"Casualties are only of people at home at {time} ({source.en}).",
    )
    if contents.unvalued.any():
        yield Caveat(
            f"被害額は、価額の入力がない建物を{given.price_year}年の建築費で評価しており、家財を含みません。",
            f"Buildings with no given value are priced at the building costs of {given.price_year}, without contents.",
        )


def of_liquefaction(results: Results) -> Iterator[Caveat]:
    if not (found := results.liquefaction):
        return
    intensity = results.context.consequences.liquefaction_intensity
    ja = (
        f"液状化のレイヤと世帯数は、液状化しやすい地形が計測震度{intensity:.1f}以上で揺れた範囲を示すだけで、"
        "被害の推計ではなく、被害棟数などには加えていません。2024年の新潟市のように、範囲外でも液状化は起こりえます。"
    )
    en = (
        f"The liquefaction layer and its households show only where susceptible landforms were shaken to intensity "
        f"{intensity:.1f} or more. They are no estimate of damage, and add nothing to the counts. "
        "Ground that is not marked may liquefy too, as Niigata City's did in 2024."
    )
    if found.left_out >= 0.5:
        shown = rounding.count(found.left_out)
        ja += f"地形区分のない場所の約{shown}世帯は判定していません。"
        en += f" About {shown} households have no landform, and are left out."
    yield Caveat(ja, en)
