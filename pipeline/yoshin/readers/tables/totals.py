"""Rows that add up other rows, and so must not be counted with them."""

import re
from collections.abc import Sequence

import numpy as np

from yoshin.arrays import BoolArray
from yoshin.readers.tables.table import Table

_GAP = r"[\s　]*"
JAPANESE_TOTAL = (
    rf"(.*[合小総]{_GAP}計|計|総{_GAP}数|.*[\s　(（県都道府市区町村郡部内域造]計|[合小総]計[\s　(（:：].*)[)）]?"
)
TOTAL = rf"(?i)[(（【]?({JAPANESE_TOTAL}|(.*[\s(])?(sub[ -]?)?totals?[):]?|(sub)?total[\s(:].*|sum|全国|全県|県全体)】?"
_WHY = "are totals of other rows"


def set_aside_totals(table: Table, places: Sequence[str], *, unplaced: BoolArray | bool = False) -> None:
    """Rows that say "total" in one of the columns `places`, or in a first column that is not read.

    Rows that are `unplaced` may say it in any column.
    """
    totals = np.any([table.says(column, TOTAL) for column in places], axis=0)
    unread = table.unread_saying(TOTAL)
    for index, rows in unread.items():
        totals |= rows & unplaced if index or rows.all() else rows
    for column in table.present(("class", "structure", "era")):
        totals |= table.says(column, TOTAL) & unplaced
    if not totals.all():
        table.set_aside(totals, _WHY)


def set_aside_subtotals(table: Table, places: Sequence[str], details: Sequence[str]) -> None:
    """Rows whose class, structure or era is "total". One that no other row breaks down is kept."""
    details = list(table.present(details))
    says = np.array([table.says(column, TOTAL) for column in details])
    if not says.any():
        return
    given = np.array([~table.blank(column) for column in details])
    says |= ~given & says.any(axis=0)  # A total is over all that it leaves blank.
    if {"structure", "era"} <= set(details):  # 木造計 is 木造, over all eras.
        texts, index = table.text("structure"), details.index("structure")
        bare = [re.sub(r"(?<=造)\s*[(（]?[小合]?計[)）]?$", "", text) for text in texts]
        renamed = (np.array(bare) != texts) & says[details.index("era")]
        table.replace("structure", np.where(renamed, bare, texts).tolist())
        says[index] &= ~renamed
    place = [table.distinct(column)[1] for column in places]
    values = np.array([table.distinct(column)[1] for column in details])
    covered = np.zeros(len(table), bool)
    for pattern in np.unique(says[:, says.any(axis=0)], axis=1).T:
        group = np.unique(np.vstack([*place, *values[~pattern]]), axis=1, return_inverse=True)[1].ravel()
        own = (pattern == says.T).all(axis=1)
        covered |= own & np.isin(group, group[says.sum(axis=0) < pattern.sum()])
    for column, rows in zip(details, says, strict=True):
        table.replace(column, np.where(rows & ~covered, "", table.text(column)).tolist())
    table.set_aside(covered, _WHY)
