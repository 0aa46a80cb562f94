"""Fetching the official 250 m files that a region needs and the cache lacks."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from yoshin.atlas.households import homes_of
from yoshin.atlas.municipalities import all_codes
from yoshin.downloads.transfer import Client, TransferError
from yoshin.errors import InputError, Problem, refusal
from yoshin.mesh.codes import cells_of
from yoshin.mesh.grid import cells_at
from yoshin.readers.files import WRONG_DOWNLOAD, documents
from yoshin.readers.official import Cache

_SURELY_INHABITED = 1000  # Households. The atlas puts some hundreds on a few islets where the census has none.


def fetch_squares(cache: Cache, squares: list[str], progress: Callable[[float], None] = lambda share: None) -> None:
    """Fill the cache. At a failure, what has come is kept, and the error says how to fetch the rest by hand."""
    client, wanted = Client(cache.settings), cache.missing(squares)
    absent: list[str] = []
    for done, square in enumerate(wanted):
        progress(done / len(wanted))
        try:
            client.fetch(cache.address(square), cache.file(square), partial(_check, square=square))
        except TransferError as error:
            if not error.absent:
                raise InputError(*_by_hand(cache, wanted[done:], str(error))) from None
            if _is_inhabited(square):
                raise InputError(*_by_hand(cache, wanted[done:], f"{error}, yet people live there")) from None
            absent.append(square)
    if absent and not cache.files(squares):
        raise InputError(*_by_hand(cache, absent, "the server has no file for the region, so its address has changed"))
    for square in absent:
        cache.mark(square).touch()
    progress(1.0)


def _is_inhabited(square: str) -> bool:
    """Taking such a square for sea would drop its towns from the counts, in every later study too."""
    homes, here = homes_of(all_codes()), cells_of([square])
    inside = cells_at(*homes.cells.centres(), here.size).keys == here.keys[0]
    return bool(homes.households[inside].sum() >= _SURELY_INHABITED)


def _check(path: Path, square: str) -> None:
    """An error page often comes as a success. Reading the zip's tables also checks their CRCs."""
    if not any(re.search(rf'(?m)^[ "]*{square}\d{{4}}'.encode(), table.data) for table in list(documents([path]))):
        raise refusal(path, f"it has no rows of mesh {square}", WRONG_DOWNLOAD)


def _by_hand(cache: Cache, squares: list[str], cause: str) -> Iterator[Problem]:
    product, first = cache.product, squares[0]
    yield Problem(
        "config.yaml",
        f"{product.producer}'s file for mesh {first} was not downloaded: {cause}",
        f"Run again later, correct `downloads.{product.word}`, set `{product.key}: atlas`, or fetch by hand as below. "
        f"If {product.producer} has none for that mesh, make the empty file {cache.mark(first)}.",
        where=f"key {product.key}",
    )
    for square in squares:
        yield Problem(str(cache.file(square)), "it is missing", f"Save {cache.address(square)} there.")
