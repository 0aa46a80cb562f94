"""Numbers, angles, codes and times as people and spreadsheets spell them. Each parser raises `Misspelt`."""

import re
import unicodedata
import warnings
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

from dateutil import parser

from yoshin.shaking.intensity import SILENT

JST = timezone(timedelta(hours=9), "JST")
BLANKS = ("", "-", "na", "n/a", "#n/a", "nan", "null")

_DASHES = str.maketrans(dict.fromkeys("−‐‑–—―", "-"))
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, '’_])\d{3}(\1\d{3})*(\.\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?(\d+|[1-9]\d{0,2}([. ]\d{3})+),\d+(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_PART = r"(\d{1,3}(?:[.,]\d{1,20})?)"
_ANGLE = re.compile(
    rf"{_PART}(?:(?:\s*[°度d:]\s*|\s+)(?:{_PART}(?:(?:\s*['′’分m:]\s*|\s+)(?:{_PART}\s*(?:′′|''|[\"”秒s])?)?)?)?)?",
    re.ASCII,
)
_YEAR_FIRST = re.compile(r"[12]\d{3}[-/]\d\d[-/]\d\d[T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?(Z|[+-]\d\d:\d\d)?", re.ASCII)
# The year before each era's first, by its name and by its initial.
ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
ERAS |= {"t": 1911, "s": 1925, "h": 1988, "r": 2018}
_CLASS_VALUES = {"5-": 4.75, "5+": 5.25, "6-": 5.75, "6+": 6.25, SILENT: 4.5}
_SILENT = re.compile(r"(>=|≥|≧)5-|5-(\+|ormore|orabove)|5-以上(と推定|と考えられる)?(\(?未入電\)?)?|未入電")


class Misspelt(ValueError):
    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause)
        self.cause, self.remedy = cause, remedy


def tidy(text: str) -> str:
    """Half-width, trimmed, with plain hyphens, and without the marks that keep a spreadsheet's cell as text."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).translate(_DASHES)
    if "ー" in text:  # A Japanese keyboard's hyphen, unless it lengthens a kana.
        text = re.sub(r"(?<![ぁ-ヿ])ー", "-", text)
    text = text.replace("\u200b", "").replace("\ufeff", "").strip()
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")


def readings(text: str) -> tuple[float | None, float | None]:
    """A number read with a decimal point, and with a decimal comma; None where it cannot be read that way.

    >>> readings("1,234"), readings("1,5"), readings("1.5")
    ((1234.0, 1.234), (None, 1.5), (1.5, None))
    """
    point = comma = None
    if _PLAIN.fullmatch(text):
        point = float(text)
    elif grouped := _GROUPED.fullmatch(text):
        point = float(text.replace(grouped[1], ""))
    if _DECIMAL_COMMA.fullmatch(text):
        comma = float(text.replace(".", "").replace(" ", "").replace(",", "."))
    if point is None and comma is None:
        raise Misspelt("is not a number", "Write digits only, in the column's unit.")
    return point, comma


def angle(text: str, hemisphere: str) -> float:
    """Degrees from degrees, minutes and seconds, in the hemisphere N or E.

    >>> angle("北緯37度17.55分", "N"), angle("138°52'12\\"E", "E")
    (37.2925, 138.87)
    """
    marks = {"N": "n|北緯", "E": "e|東経"}[hemisphere]
    match = _ANGLE.fullmatch(re.sub(rf"^({marks})\s*|\s*({marks})$", "", text.replace("S", "?").lower()))
    parts = [Fraction(part.replace(",", ".")) for part in match.groups() if part] if match else []
    if not parts or any(part >= 60 for part in parts[1:]) or any(part.denominator > 1 for part in parts[:-1]):
        example = {"N": "37.2925 or 37°17′33″N", "E": "138.87 or 138°52′12″E"}[hemisphere]
        raise Misspelt("is not an angle", f"Write it as {example}. Are lon and lat swapped?")
    return float(sum(part / 60**place for place, part in enumerate(parts)))


def intensity(text: str) -> float:
    """An instrumental intensity; a class from 5- to 6+ stands for its middle, and a silent station for its least.

    >>> intensity("震度6弱"), intensity("6-"), intensity("5弱以上未入電")
    (5.75, 5.75, 4.5)
    """
    if (name := intensity_class(text)) in _CLASS_VALUES:
        return _CLASS_VALUES[name]
    spelt = re.sub(r"計測|震度|\s", "", text.lower()).replace(",", ".")
    if not _PLAIN.fullmatch(spelt):
        raise Misspelt("is not a JMA intensity", "Write it as 5.8, 6- or 6弱; for a silent station, 5弱以上未入電.")
    return float(spelt)


def intensity_class(text: str) -> str:
    """The class that a text names beyond doubt, or "". A bare number below 7 could be an instrumental value.

    >>> [intensity_class(text) for text in ("6強", "震度4", "7", "4", "6.1", "震度5弱以上未入電", "5-+")]
    ['6+', '4', '7', '', '', '>=5-', '>=5-']
    """
    spelt = re.sub(r"\s", "", text.lower())
    name = re.sub("強|upper", "+", re.sub("弱|lower", "-", spelt.replace("震度", "")))
    if _SILENT.fullmatch(name):
        return SILENT
    return name if name in (*_CLASS_VALUES, "7") or re.fullmatch("震度[0-6]", spelt) else ""


def percentage(text: str, *, whole: float = 1.0) -> float:
    """A number with a per cent sign, on a scale where 100 % is `whole`.

    >>> percentage("5 %"), percentage("5%", whole=100)
    (0.05, 5.0)
    """
    point, comma = readings(text.removesuffix("%").strip())
    return (point if comma is None else comma) * whole / 100  # type: ignore[operator]


def code(text: str) -> str:
    """The digits of a mesh or municipality code.

    >>> [code(text) for text in ("5538-76-64", "55,387,664", "55387664.0", "5.5387664E+07")]
    ['55387664', '55387664', '55387664', '55387664']
    """
    if scientific := re.fullmatch(r"(\d[.,]?\d{0,20})e\+?(\d{1,2})", text, re.ASCII | re.IGNORECASE):
        number = Decimal(scientific[1].replace(",", ".")).scaleb(int(scientific[2]))
        if number.as_tuple().exponent not in range(-30, 1):
            remedy = "Go back to the original file, and format the column as text before saving."
            raise Misspelt("is a code whose last digits a spreadsheet has destroyed", remedy)
        text = f"{number:f}"
    digits = re.sub(r"[-, _]", "", re.sub(r"\.0*$|,0{1,2}$", "", text))
    if not re.fullmatch(r"\d{1,18}", digits, re.ASCII):
        raise Misspelt("is not a code", "Write its digits only.")
    return digits


def moment(text: str, *, day_first: bool | None = None, zone: timezone = JST) -> datetime:
    """A date and time in JST, from one that is in `zone` unless it says otherwise.

    `day_first` settles dates such as 01/02/2004.

    >>> moment("平成16年10月23日(土) 午後5時56分").isoformat()
    '2004-10-23T17:56:00+09:00'
    """
    if _YEAR_FIRST.fullmatch(text):  # A catalogue has thousands of these, and dateutil is slow.
        with suppress(ValueError):
            quick = datetime.fromisoformat(text.replace("/", "-"))
            return quick.replace(tzinfo=quick.tzinfo or zone).astimezone(JST)
    spelt = _without_japanese(text)
    if re.search(r"(?<![\d:])\d{1,2}:\d\d\.\d", spelt):
        remedy = "Go back to the original file, and format the column as hh:mm:ss.0 before saving."
        raise Misspelt("has minutes and seconds only: a spreadsheet has lost the hour", remedy)
    if re.fullmatch(r"\d{5}(\.\d+)?", spelt):  # A spreadsheet's serial day.
        return (datetime(1899, 12, 30, tzinfo=zone) + timedelta(seconds=round(float(spelt) * 86400))).astimezone(JST)
    if (order := date_order(spelt)) is None and day_first is None and _could_be_swapped(spelt):
        raise Misspelt("could be day first or month first", "Put the year first: 2004-10-23 17:56.")
    # dateutil would read UTC+9 the POSIX way, as nine hours behind.
    spelt = re.sub(r"\(?\b(?:UTC|GMT|JST) ?([+-]\d[\d:]*)\)?", r" \1", spelt.upper())
    try:
        with warnings.catch_warnings(action="error"):
            first = bool(_year_last(spelt)) and bool(day_first if order is None else order)
            # dateutil fills a missing year, month or day from its default. Parsing with two defaults reveals that.
            one, other = (
                parser.parse(spelt, default=default, dayfirst=first, tzinfos={"JST": JST, "UT": UTC})
                for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
            )
        if one == other and f"{one.year:04}" in spelt and 600 < one.year < 3000:
            return one.replace(tzinfo=one.tzinfo or zone).astimezone(JST)
    except (ValueError, ArithmeticError, Warning):
        pass
    raise Misspelt("is not a whole date", "Write it as 2004-10-23 17:56, in JST or with an offset such as +00:00.")


def date_order(text: str) -> bool | None:
    """Whether a date that ends in its year shows itself to be day first (True) or month first (False)."""
    if not (match := _year_last(text)):
        return None
    first, second = int(match[1]), int(match[2])
    if first > 12:
        return True
    return False if second > 12 else None


def _could_be_swapped(text: str) -> bool:
    return bool((match := _year_last(text)) and int(match[1]) != int(match[2]))


def _year_last(text: str) -> re.Match[str] | None:
    return re.match(r"(\d{1,2})[-/. ](\d{1,2})[-/. ]\d{4}", text)


def _without_japanese(text: str) -> str:
    """A date and time with its Japanese weekday, era, units and 午前 or 午後 rewritten for dateutil."""
    text = re.sub(r"\([月火水木金土日]曜?日?\)|頃|ごろ", " ", text[:100])
    text = re.sub(r"\(?日本(標準)?時間?\)?|\(JST\)", " JST ", text).strip()
    text = re.sub(r"^JST +(.*)", r"\1 JST", text)
    if era := re.match(rf"({'|'.join(ERAS)})\s*(\d{{1,2}}|元)(?=\s*[年./-])", text, re.IGNORECASE):
        text = f"{ERAS[era[1].lower()] + int(era[2].replace('元', '1'))}{text[era.end() :]}"
    text = re.sub(r"^(\d{4})\s*[年.]\s*(\d+)\s*[月.]\s*(\d+)\s*日?", r"\1-\2-\3 ", text)
    text = re.sub(
        r"(\d+)\s*時\s*(?:(\d+)\s*分?)?\s*(?:([\d.]+)\s*秒)?", lambda m: f"{m[1]}:{m[2] or 0}:{m[3] or 0} ", text
    )
    return re.sub(r"午([前後])\s*([\d:.]+)", lambda m: f"{m[2]} {'AM' if m[1] == '前' else 'PM'}", text).strip()
