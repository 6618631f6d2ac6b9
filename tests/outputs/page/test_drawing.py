"""The page's axes, colours and bulk formatting."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from turas_pipeline.config.settings import Settings
from turas_pipeline.outputs.page.bulk import texts_of
from turas_pipeline.outputs.page.colours import shade
from turas_pipeline.outputs.page.scale import scale_for
from turas_pipeline.presentation.numbers import COUNT, EFFECTIVE_BASE, PERCENT, Look
from turas_pipeline.presentation.palette import contrast, palette, parse


def test_contrast_is_as_wcag_gives_it():
    # WCAG 2: black on white is 21 to 1, and #767676 the lightest grey to reach 4.5.
    assert contrast((0, 0, 0), (255, 255, 255)) == pytest.approx(21)
    assert contrast((0x77,) * 3, (255,) * 3) < 4.5 < contrast((0x76,) * 3, (255,) * 3)


@given(st.binary(min_size=3, max_size=3))
def test_any_brand_colour_is_readable(rgb):
    chosen = f"#{rgb.hex()}"
    colours = palette(Settings(brand_colour=chosen, accent_colour=chosen))
    of = {name: tuple(bytes.fromhex(colour[1:])) for name, colour in colours.items()}
    assert colours["brand"] == chosen
    assert contrast(of["on-brand"], of["brand"]) >= 4.5
    assert contrast(of["brand-ink"], of["brand-tint"]) >= 4.5
    assert contrast(of["accent-ink"], of["brand-tint"]) >= 3


@given(st.lists(st.floats(-1e12, 1e12) | st.just(float("nan")), max_size=6))
def test_a_scale_holds_its_values_on_a_few_distinct_ticks(values):
    scale = scale_for(values)
    assert 2 <= len({round(tick, scale.decimals()) for tick in scale.ticks}) <= 7
    assert all(scale.holds(value, value) for value in values if value == value)


@given(st.binary(min_size=3, max_size=3), st.floats(0, 1))
def test_a_shaded_cell_is_readable(rgb, depth):
    style = shade(palette(Settings(brand_colour=f"#{rgb.hex()}")), depth)
    fill, ink = (parse(part.partition(":")[2]) for part in style.split(";"))
    assert contrast(fill, ink) >= 4.5


HALVES = st.builds(
    lambda n, digits: (n + 0.5) / 10**digits, st.integers(-9999, 9999), st.integers(0, 4)
)


@given(
    st.lists(HALVES | st.floats(-1e15, 1e15) | st.just(np.nan), min_size=1, max_size=30),
    st.sampled_from([PERCENT, COUNT, EFFECTIVE_BASE, Look(2), Look(7)]),
    st.sampled_from(".,"),
)
def test_texts_made_in_bulk_equal_those_made_one_by_one(values, look, separator):
    one_by_one = [look.text(value, separator) for value in values]
    assert texts_of(np.array([values]), look, separator).tolist() == [one_by_one]
