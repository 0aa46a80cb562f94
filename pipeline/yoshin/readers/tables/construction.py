"""A building's structure and years, as tables write them."""

import re

from yoshin.readers.tables.spelling import ERAS, Misspelt, tidy

ANY_YEAR = _FIRST, _LAST = 1000, 2100
_UNKNOWN = ("不明", "不詳", "その他", "unknown", "other")

_ALL_BUT_WOOD = re.compile(r"非木|木造?以外|no[nt].?wood|otherthanwood")
_WOOD = re.compile(r"木|wood|timber|^w造?$|在来|土蔵|枠組壁|ツーバイ|2[x×]4")
_NOT_WOOD = re.compile(
    r"^[sw]?rc|^(軽量|重量|lg?)?s造?$|^s造|^(cb|pc|alc)|鉄|コンクリ|ブロック|れんが|レンガ|煉瓦|石造"
    r"|steel|concrete|masonry|brick"
)

_BEFORE_ERA = ERAS | {"m": ERAS["明治"]}
_YEAR = re.compile(rf"(?:(?<![a-z])({'|'.join(_BEFORE_ERA)})\.?)?(\d+|元)(?:年度?)?")
# What may stand round the years, each of which is written Y. Anything else is refused, since it may change the meaning.
_JUST = re.compile(r"Y(代|s|頃|ごろ|築|建築|竣工)?|Y代?([-~_]|から|to)Y(代|s|まで)?")
_UP_TO = re.compile(r"Y[代s]?(以前|まで|迄|以下|(or|and)(earlier|before))|([-~≤≦]|<=|to|upto|until)Y[代s]?")
_BEFORE = re.compile(r"Y[代s]?(より前|未満)|(<|pre[-_]?|before)Y[代s]?")
_FROM = re.compile(r"Y[代s]?(以降|以後|から|以上|[-~+]|(or|and)(later|after)|onwards?)|([≥≧]|>=|from|since)Y[代s]?")
_AFTER = re.compile(r"Y[代s]?より後|(>|post[-_]?|after)Y[代s]?")
_NO_YEARS = "is not a year or a span of years", "Write 1975, 1971-1980, 昭和55年以前 or 1981年以降, or leave it blank."


def structure(text: str) -> str:
    """wood, rc for all that is not wood, or "" where it is mixed or not known.

    >>> [structure(text) for text in ("木造", "非木造", "ＳＲＣ造", "軽量鉄骨造", "不明")]
    ['wood', 'rc', 'rc', 'rc', '']
    """
    name = tidy(text).lower().replace(" ", "")
    if _ALL_BUT_WOOD.search(name):
        return "rc"
    wood, other = _WOOD.search(name), _NOT_WOOD.search(name)
    if name in (*_UNKNOWN, "混構造", "mixed") or (wood and other):
        return ""
    if wood:
        return "wood"
    if other or "プレハブ" in name:  # Most prefabricated houses are of light steel.
        return "rc"
    raise Misspelt("is not a structure", "Write 木造 or 非木造 (wood or rc), or leave it blank. Remove rows of totals.")


def years(text: str) -> tuple[int, int]:
    """The first and last year in which a building may have been built.

    >>> [years(text) for text in ("1975", "昭和46～55年", "1981-90", "1980年代", "S56.6")]
    [(1975, 1975), (1971, 1980), (1981, 1990), (1980, 1989), (1981, 1981)]
    >>> years("昭和55年以前")[1], years("pre1971")[1], years("平成13年以降")[0], years("新耐震")[0]
    (1980, 1970, 2001, 1981)
    """
    name = _without_days(tidy(text).lower().replace("〜", "~"))
    if name in _UNKNOWN:
        return ANY_YEAR
    # Brackets say the same again, as in 昭和55年(1980年)以前 or 旧耐震(S55以前).
    name = re.sub(r"\(([^()]*\d[^()]*|[新旧]耐震(基準)?)\)", "", name) or name.strip("()")
    codes = {"旧耐震": "~1980", "新耐震": "1981~", "2000年": "2001~"}
    name = name if name == "2000年" else codes.get(name.removesuffix("基準"), name)
    found, form = _years_in(name), _YEAR.sub("Y", name)
    if not found or found != sorted(found) or not _FIRST < found[0] <= found[-1] < _LAST:
        raise Misspelt(*_NO_YEARS)
    first, last = found[0], found[-1] + (9 if re.search(r"Y[代s][^Y]*$", form) else 0)
    for pattern, span in [
        (_JUST, (first, last)),
        (_UP_TO, (_FIRST, last)),
        (_BEFORE, (_FIRST, first - 1)),
        (_FROM, (first, _LAST)),
        (_AFTER, (last + 1, _LAST)),
    ]:
        if pattern.fullmatch(form):
            return span
    raise Misspelt(*_NO_YEARS)


def _without_days(name: str) -> str:
    """Drop months, days and spaces: 1975年4月1日, 1975/4/1, 1975-04-01, 19750401, S56.6."""
    name = re.sub(r"(?<=\d)(-\d\d?){2}([ t]\d\d?:.*)?|(?<=\d) \d\d?:\d\d.*", "", name).replace(" ", "")
    # The building code changed in June 1981, so what was built up to that May belongs with the years before.
    name = re.sub(
        r"(1981|(昭和|s)56)(年|[./])0?5(月|(?!\d))([./]?31日?|末)?(?=以前|まで)|(?<=~)(1981|(昭和|s)56)(年5月|[./]0?5$)",
        "1980",
        name,
    )
    name = re.sub(r"\d+[月日]|(?<=\d)([./]\d\d?(?!\d))+", "", name)
    return re.sub(r"^((?:18|19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?$", r"\1", name)


def _years_in(name: str) -> list[int]:
    found: list[int] = []
    before = 0
    for era, number in _YEAR.findall(name):
        before, value = _BEFORE_ERA.get(era, before), int(number.replace("元", "1")[:9])
        if value < 100 and not before and found:
            value += found[0] // 100 * 100  # 1981-90
            if value < found[0] and value % 100 <= 12:
                value = value + 100 if number == "00" else found[0]  # 1991-00 is a span, and 1975-04 a month.
        found.append(value + before if value < 100 else value)
    return found
