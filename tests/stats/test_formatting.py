from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from turas_stats import format_decimal, format_output_df


@pytest.mark.parametrize(
    ("x", "digits", "text"),
    [
        (12.5, 0, "13"),
        (-2.5, 0, "-3"),
        (0.285 * 100, 0, "29"),
        (2.675, 2, "2,68"),
        (0.1249999999, 2, "0,12"),
        (-0.004, 2, "0,00"),
        (10**15, 1, "1000000000000000,0"),
        (np.float32(0.5), np.int64(1), "0,5"),
        (np.nan, 2, ""),
        (None, 2, ""),
    ],
)
def test_rounding_follows_excel(x, digits, text):
    assert format_decimal(x, ",", digits) == text


@given(st.integers(-(10**10), 10**10), st.integers(0, 4))
def test_typed_decimals_round_half_away_from_zero(units, digits):
    for exact in (Decimal(units).scaleb(-digits - 1), Decimal(units * 10 + 5).scaleb(-digits - 1)):
        expected = exact.quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP)
        assert format_decimal(float(exact), ".", digits) == f"{expected:zf}"


def test_a_frame_keeps_its_text_flags_and_bases():
    frame = pd.DataFrame({"Q": ["1.5"], "Base_n": [9], "Sig": [True], "SE": [0.125], "k": [2]})
    assert format_output_df(frame, ",").iloc[0].tolist() == ["1.5", 9, True, "0,13", "2,00"]
    assert frame.SE[0] == 0.125


@pytest.mark.parametrize(("arguments", "message"), [((";",), "decimal_sep"), ((".", -1), "digits")])
def test_impossible_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        format_decimal(1.0, *arguments)
