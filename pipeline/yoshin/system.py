"""What differs between systems: a terminal's encoding and language, a shell's quotes, and the names a file may have."""

import codecs
import ctypes
import io
import os
import re
import shlex
import sys
import unicodedata
from pathlib import Path

WINDOWS = sys.platform == "win32"  # Read it as `system.WINDOWS`, so that a test can stand in for Windows.

_LOOKALIKES = {"–": "-", "—": "-", "≥": ">=", "≤": "<=", "≈": "~", "·": "-", "²": "2"}
_JAPANESE = 0x11  # Windows's primary language, which is the low ten bits of a language's identifier.
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")


def prepare_streams() -> None:
    """Let standard output and error take any text. Redirected on a Japanese Windows they are CP932, with no en dash."""
    codecs.register_error("yoshin", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="yoshin")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """A character that the encoding lacks becomes one like it, or itself with no accent, or else its code."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    char = error.object[error.start]
    plain = unicodedata.normalize("NFKD", char)[0]
    fallback = plain if plain.isascii() and plain.isalpha() else ascii(char)[1:-1]
    return _LOOKALIKES.get(char, fallback), error.start + 1


def speaks_japanese() -> bool:
    """Whether the first of LC_ALL, LC_MESSAGES and LANG that is set says so, or else Windows's display language."""
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return re.match(r"(?i)(ja|japanese)(?![a-z])", value) is not None
    return WINDOWS and ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _JAPANESE  # type: ignore[attr-defined]


def quoted(path: str) -> str | None:
    """A path as it must be typed. On Windows it suits both cmd.exe and PowerShell, or is None if nothing would."""
    if path.startswith("-"):
        path = f"./{path}"
    if not WINDOWS:
        return shlex.quote(path)
    if re.fullmatch(r"[\w.:/\\-]+", path):
        return path
    # Even within double quotes, cmd.exe expands %NAME%, and PowerShell $name, backticks and curly quotes.
    if re.search('%.*%|[$`"“”„]', path):
        return None
    return f'"{path}."' if path.endswith("\\") else f'"{path}"'  # A backslash would escape the closing quote.


def portable_name(name: str) -> str:
    """A file's name that Windows allows too, so that a study can be copied there.

    >>> [portable_name(name) for name in ("16:10 速報?.json", "aux.csv", "notes. ")]
    ['16_10 速報_.json', '_aux.csv', 'notes']
    """
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", name).rstrip(". ")
    return f"_{name}" if not name or _DEVICE.match(name) else name


def peak_memory_mb() -> float | None:
    """The most memory that this process has held. Only Linux, which clusters run, says."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s+(\d+) kB", status.read_text(encoding="utf-8")) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else None
