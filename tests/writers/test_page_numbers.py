"""A number that went wrong stops the page, and is not shown as a missing one."""

import math

import pytest

from yoshin.writers.web.page import render_page


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf])
def test_a_number_that_is_not_finite_is_refused(number):
    with pytest.raises(ValueError, match="Out of range float"):
        render_page("study", "title", {"sums": [1.0, number]})
