"""What a header, a title or a footnote says of units, scales, datums and time zones.

Each function gives every meaning that it finds, so that its caller can refuse a text that says two things.
"""

import re

from yoshin.readers.tables.spelling import tidy

_TOKYO = re.compile(
    r"(日本測地系|旧測地系?)(?! ?\(?20\d\d)|旧日本|東京測地系|ベッセル|tokyo[ _]?(datum|97)|datum\W*(is )?tokyo"
    r"|^tokyo$|\btky\b|bessel|epsg\W*4301"
)
_WORLD = re.compile(r"世界測地系|新測地系|日本測地系 ?\(?20\d\d|jgd|wgs|epsg\W*(4326|4612|6668)")
_CONVERTED_FROM = re.compile(r"旧?日本測地系(から|ではな)|from (the )?tokyo datum|世界測地系(から|ではな)")
_JST = r"(?<![a-z])jst(?![a-z])|日本(標準)?時|japan(ese)? (standard )?time|asia/tokyo"
_UTC = r"(?:(?<![a-z])(?:utc|gmt|ut)(?![a-z])|世界(?:標準)?時|グリニッジ(?:標準時)?|universal time|^z$)"
_OTHER_ZONE = r"(?<![a-z])([pmc][sd]t|edt|ces?t|kst|bst|hst|aest|nz[sd]t)(?![a-z])|^est$"
_MAGNITUDES = {
    "mw": r"mw[wcbrp]?|m_w|モーメント|moment(?= ?mag|$)|^w$",
    "mj": r"mj(ma)?|m_j(ma)?|気象庁(マグニチュード|m|$)|jma(?= ?mag|$)|^j$",
    "mb": "mb",
    "Ms": "ms|表面波マグニチュード",
    "ML": "ml|richter|リヒター",
}
_FOREIGN_SCALE = re.compile(r"(?<![a-z])(mmi|msk|ems-?98|log_?10)(?![a-z])|mercalli|メルカリ|常用対数")

# Units of one dimension. The first spelling of each is the one that a Quantity lists.
_DIMENSIONS = (
    ("km キロメートル kilometres kilometers", "m メートル metres meters", "cm", "mm", "ft feet", "miles"),
    ("cm/s cm/sec kine カイン cms cmps", "m/s m/sec mps", "mm/s mm/sec", "km/s km/sec", "in/s", "ft/s"),
    ("gal ガル cm/s2 cm/s/s cm/s^2 cm/sec2", "m/s2 m/s/s m/s^2", "g", "%g"),
    ("deg", "rad radians ラジアン"),
)
UNITS = {name: unit.split()[0] for units in _DIMENSIONS for unit in units for name in unit.split()}
_DIMENSION = {unit.split()[0]: index for index, units in enumerate(_DIMENSIONS) for unit in units}
# A unit after a number is a measurement, as in "250 m mesh".
_A_UNIT = re.compile(
    rf"(?<![a-z\d/.])(?<!\d )({'|'.join(map(re.escape, sorted(UNITS, key=len, reverse=True)))})(?![a-z\d/.]\w|[a-z\d])"
)
_UNIT_LIST = re.compile(r"(?:単位|\bunits?\b)[ :=はも]*([^)\]\n。]*)|[(\[]([^()\[\]\n]*)[)\]]|\bin (\w+s\b[^\n,.;)]*)")
_POWERS = {
    "十": 10,
    "百": 100,
    "千": 1000,
    "万": 10_000,
    "億": 10**8,
    "hundred": 100,
    "thousand": 1000,
    "million": 10**6,
}
_NOUNS = {"households": "世帯|households?", "buildings": "棟|戸|件|軒|buildings?|dwellings?|houses?"}
_COUNT_UNIT = re.compile(
    rf"(?:単位:?|units?:?|in)?[x×*]?(?P<digits>10*|'?000s?)?s?(?P<words>(?:{'|'.join(_POWERS)})*)s?(?:of)?"
    rf"(?:(?P<households>{_NOUNS['households']})|(?P<buildings>{_NOUNS['buildings']})|(?P<people>人|people|persons)"
    r"|(?P<yen>円|yen|jpy))?(?:単位)?"
)
_RATE = re.compile(r"%|percent|[当あ]たり|率|割合|構成比|/(km2|ha)|per(km|ha|1|thousand)")


def _lower(text: str) -> str:
    return tidy(text).lower()


def datums(text: str) -> set[str]:
    """
    >>> datums("緯度は日本測地系"), datums("日本測地系2011"), datums("日本測地系から世界測地系に変換")
    ({'tokyo'}, {'world'}, {'world'})
    """
    text = _CONVERTED_FROM.sub("", _lower(text))
    return {name for name, pattern in (("tokyo", _TOKYO), ("world", _WORLD)) if pattern.search(text)}


def zones(text: str) -> set[str]:
    """JST, UTC, or any other zone as it is written.

    >>> zones("JST (UTC+9)"), zones("時刻は世界時"), zones("GMT-5")
    ({'JST'}, {'UTC'}, {'GMT-5'})
    """
    text = re.sub(rf"(?:{_UTC}|^) ?\+ ?0?9(:?00)?(?![\d:])", " jst ", _lower(text))
    found = {"JST"} if re.search(_JST, text) else set()
    for match in re.finditer(rf"{_UTC}( ?[+-] ?[\d:]+)?|^[+-]\d\d:?\d\d$", text):
        found.add(match[0].upper() if re.search("[1-9]", match[0]) else "UTC")
    return found | {match[0].upper() for match in re.finditer(_OTHER_ZONE, text)}


def magnitude_scales(text: str) -> set[str]:
    """A scale with a number after it is that of one earthquake, and says nothing of a column.

    >>> magnitude_scales("Mはモーメントマグニチュード"), magnitude_scales("Aftershocks of the Mw 9.0")
    ({'mw'}, set())
    """
    text = _lower(text)
    return {name for name, way in _MAGNITUDES.items() if re.search(rf"(?<![a-z])({way})(?![a-z]|[ =]*\d)", text)}


def foreign_scale(text: str) -> str:
    """An intensity scale that is not JMA's, or a logarithm that is not natural; or ""."""
    return match[0] if (match := _FOREIGN_SCALE.search(_lower(text))) else ""


def is_sexagesimal(text: str) -> bool:
    return bool(re.search(r"度[・,、 ]?分|(?<![a-z])(dms|d+\.?mm(\.?ss)?)(?![a-z])|60進|六十進", _lower(text)))


def units_in_title(title: str, names: dict[str, tuple[str, ...]], column: str, like: str) -> set[str]:
    """The units of the same dimension as `like` that a title gives the column. `names` has every column's names.

    A unit belongs to the name just before it. One that follows the word "unit" and no name belongs to every column.

    >>> units_in_title("PGV in m/s, Vs30 in km/s", {"pgv": ("pgv",), "avs30": ("vs30",)}, "pgv", "cm/s")
    {'m/s'}
    """
    own: set[str] = set()
    general: set[str] = set()
    for line in _lower(title).splitlines():
        start = 0
        for match in _A_UNIT.finditer(line):
            before, unit, start = line[start : match.start()], UNITS[match[1]], match.end()
            if _DIMENSION[unit] != _DIMENSION.get(UNITS.get(like, "")) or re.match("[は:=]", line[start:]):
                continue
            ends = [(before.rfind(name), other) for other in names for name in names[other] if name in before]
            if ends and re.search(r"([(\[:=は]|\bin|単位)\s*$", before):
                own |= {unit} if max(ends)[1] == column else set()
            elif re.search(r"単位|\bunits?\b", line[: match.start()]) or (unit != "m" and before.endswith(("(", "["))):
                general.add(unit)
    return own or (set() if UNITS.get(like) in general else general)


def count_unit(text: str) -> tuple[str, float] | None:
    """What a unit counts (households, buildings, people, yen, a rate, or "" if unsaid), and how many at a time.

    >>> count_unit("単位:百万世帯"), count_unit("x1,000"), count_unit("千葉県")
    (('households', 1000000), ('', 1000), None)
    """
    text = re.sub(r"[\s,]", "", _lower(text))
    if _RATE.search(text):
        return "rate", 1
    match = _COUNT_UNIT.fullmatch(text)
    if not match or not any(match.groups()):
        return None
    scale = 10 ** (match["digits"] or "").count("0")
    for word in re.findall("|".join(_POWERS), match["words"]):
        scale *= _POWERS[word]
    noun = next((name for name in ("households", "buildings", "people", "yen") if match[name]), "")
    return (noun, scale) if noun or scale > 1 else None


def count_units_in_title(title: str) -> dict[str, tuple[str, float]]:
    """Each unit of counts that a title names, by its spelling.

    >>> count_units_in_title("千葉県 (単位:人、千世帯)")
    {'人': ('people', 1), '千世帯': ('households', 1000)}
    """
    text = re.sub(r"(?<=\d), ?(?=000)", "", _lower(title))
    lists = [each for match in _UNIT_LIST.finditer(text) for each in match.groups() if each]
    lists += re.findall(r"[十百千万]+(?:世帯|棟|戸|件|軒)?単位|^[十百千万]+(?:世帯|棟|戸|件|軒)$", text, re.MULTILINE)
    parts = [re.split("[:=は]", part)[-1].strip() for each in lists for part in re.split("[,、・;(]", each)]
    units = {part: unit for part in parts if (unit := count_unit(part))}
    # A title may well quote a percentage or a number of houses, which is no unit.
    is_listed = re.search(r"単位|\bunits?\b", text)
    return {part: unit for part, unit in units.items() if is_listed or not re.match(r"[1-9][\d.]* ?[^\d .]", part)}
