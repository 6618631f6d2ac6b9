"""A native chart and its sheet. PowerPoint refuses elements that are out of the schema's order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from math import isfinite
from typing import Literal, NamedTuple

from turas_pipeline.outputs.slides.ooxml.markup import (
    DECLARATION,
    DRAWING_NAMESPACES,
    NO_FILL,
    NO_LINE,
    SCHEMAS,
    Area,
    Colour,
    escaped,
    font_size,
    line_xml,
)
from turas_pipeline.outputs.slides.ooxml.shapes import NO_INSETS
from turas_pipeline.outputs.slides.ooxml.sheet import DataColumn, cell_text, reference, workbook

_AXES = '<c:axId val="1"/><c:axId val="2"/>'
_CLEAR = f"<c:spPr>{NO_FILL}{NO_LINE}</c:spPr>"
_ONE_LINE = f'<a:bodyPr wrap="none" {NO_INSETS} anchor="ctr"><a:spAutoFit/></a:bodyPr>'
# A label that stands clear of its error bar has been moved, but needs no line to its point.
_NO_LEADER_LINES = (
    '<c:extLst><c:ext uri="{CE6537A1-D6FC-4f65-9D91-7224C49458BB}" '
    'xmlns:c15="http://schemas.microsoft.com/office/drawing/2012/chart">'
    '<c15:showLeaderLines val="0"/></c:ext></c:extLst>'
)


class PointLabel(NamedTuple):
    """With a number format in `code` the label follows the sheet; without, it stays `text`."""

    text: str
    code: str
    position: str
    colour: Colour
    bold: bool = False
    right: float = 0
    down: float = 0


@dataclass(frozen=True)
class ChartSeries:
    """Without a colour it is unseen, and only holds the next series in place."""

    kind: Literal["area", "bar", "line"]
    name: str
    values: Sequence[float]
    colour: Colour | None
    labels: Mapping[int, PointLabel] = field(default_factory=dict)
    limits: Sequence[tuple[float, float]] = ()
    point_colours: Mapping[int, Colour] = field(default_factory=dict)

    @property
    def has_error_bars(self) -> bool:
        return any(isfinite(upper - lower) for lower, upper in self.limits)


class ValueAxis(NamedTuple):
    """Without a `step` it has no grid lines, and without a number format no labels."""

    low: float
    high: float
    step: float = 0
    code: str = ""


class ChartInks(NamedTuple):
    text: Colour
    muted: Colour
    rule: Colour


@dataclass(frozen=True)
class NativeChart:
    """`plot` and `legend` are measured from the corner of `area`. `notes` go only in the sheet."""

    area: Area
    plot: Area
    categories: Sequence[str]
    series: Sequence[ChartSeries]
    axis: ValueAxis
    percent: bool
    size: float
    inks: ChartInks
    label_size: float
    legend: Area | None = None
    legend_size: float = 11
    gap: int = 50  # between bars, in hundredths of one
    shows_categories: bool = True
    every: int = 1  # of so many categories, one is labelled
    notes: Sequence[DataColumn] = ()

    @property
    def is_horizontal(self) -> bool:
        return self.series[0].kind == "bar"

    @property
    def is_stacked(self) -> bool:
        return self.is_horizontal and len(self.series) > 1


def chart_parts(chart: NativeChart, scale: float) -> tuple[bytes, bytes]:
    """The chart's XML, and the workbook that its relationship rId1 must lead to."""
    writer = _Writer(chart, scale)
    return writer.xml().encode(), workbook([*writer.columns, *chart.notes])


class _Writer:
    def __init__(self, chart: NativeChart, scale: float) -> None:
        self.chart, self.scale, self.last_row = chart, scale, len(chart.categories) + 1
        # The series stand together, so that PowerPoint can frame them in the sheet.
        self.columns = [DataColumn("Label", chart.categories)]
        self.columns += (DataColumn(s.name, s.values, chart.percent) for s in chart.series)
        self.categories = f"<c:cat>{self._texts(0, 2, chart.categories)}</c:cat>"

    def xml(self) -> str:
        chart = self.chart
        plots = "".join(
            self._plot(kind, "".join(self._series(*each) for each in run))
            for kind, run in groupby(enumerate(chart.series), lambda each: each[1].kind)
        )
        inner = '<c:layoutTarget val="inner"/>'
        return (
            f'{DECLARATION}<c:chartSpace xmlns:c="{SCHEMAS}/drawingml/2006/chart" '
            f'{DRAWING_NAMESPACES}><c:date1904 val="0"/><c:roundedCorners val="0"/><c:chart>'
            f'<c:autoTitleDeleted val="1"/><c:plotArea>{self._layout(chart.plot, inner)}{plots}'
            f"{self._category_axis()}{self._value_axis()}{_CLEAR}</c:plotArea>{self._legend()}"
            f'<c:plotVisOnly val="1"/><c:dispBlanksAs val="gap"/></c:chart>{_CLEAR}'
            f"{self._font(chart.size, chart.inks.text)}"
            '<c:externalData r:id="rId1"><c:autoUpdate val="0"/></c:externalData></c:chartSpace>'
        )

    def _plot(self, kind: str, series: str) -> str:
        before, after = '<c:grouping val="stacked"/>', ""
        if kind == "line":
            before, after = '<c:grouping val="standard"/>', '<c:marker val="1"/>'
        elif kind == "bar":
            grouping = "stacked" if self.chart.is_stacked else "clustered"
            before = f'<c:barDir val="bar"/><c:grouping val="{grouping}"/>'
            after = f'<c:gapWidth val="{self.chart.gap}"/>'
            after += '<c:overlap val="100"/>' * self.chart.is_stacked
        return (
            f'<c:{kind}Chart>{before}<c:varyColors val="0"/>{series}{after}{_AXES}</c:{kind}Chart>'
        )

    def _series(self, number: int, series: ChartSeries) -> str:
        return (
            f'<c:ser><c:idx val="{number}"/><c:order val="{number}"/>'
            f"<c:tx>{self._texts(number + 1, 1, [series.name])}</c:tx>{self._look(series)}"
            f"{self._labels(series)}{self._error_bars(series)}{self.categories}"
            f"<c:val>{self._numbers(number + 1, series.values)}</c:val>"
            + '<c:smooth val="0"/>' * (series.kind == "line")
            + "</c:ser>"
        )

    def _look(self, series: ChartSeries) -> str:
        colour = series.colour
        if colour and series.kind == "line":
            return (
                f"<c:spPr>{line_xml(colour, 2.25, self.scale)}</c:spPr>"
                '<c:marker><c:symbol val="circle"/><c:size val="7"/>'
                f"{_filled(colour)}</c:marker>"
            )
        upright = '<c:invertIfNegative val="0"/>' * (series.kind == "bar")
        points = "".join(
            f'<c:dPt><c:idx val="{at}"/>{upright}<c:bubble3D val="0"/>{_filled(own)}</c:dPt>'
            for at, own in series.point_colours.items()
        )
        return f"{_filled(colour) if colour else _CLEAR}{upright}{points}"

    def _labels(self, series: ChartSeries) -> str:
        if not series.labels:
            return ""
        own = "".join(self._label(at, label) for at, label in series.labels.items())
        return f"<c:dLbls>{own}{_CLEAR}{_shown(False)}{_NO_LEADER_LINES}</c:dLbls>"

    def _label(self, at: int, label: PointLabel) -> str:
        area, size, moved = self.chart.area, self.chart.label_size, ""
        if label.right or label.down:
            moved = (
                f'<c:layout><c:manualLayout><c:x val="{label.right / area.width:.5f}"/>'
                f'<c:y val="{label.down / area.height:.5f}"/></c:manualLayout></c:layout>'
            )
        if label.code:
            font = self._font(size, label.colour, label.bold, _ONE_LINE)
            said = f'<c:numFmt formatCode="{escaped(label.code)}" sourceLinked="0"/>{_CLEAR}{font}'
        else:
            look = self._letters("rPr", size, label.colour, label.bold)
            said = (
                f"<c:tx><c:rich>{_ONE_LINE}<a:lstStyle/><a:p><a:r>{look}"
                f"<a:t>{escaped(label.text)}</a:t></a:r></a:p></c:rich></c:tx>{_CLEAR}"
            )
        return (
            f'<c:dLbl><c:idx val="{at}"/>{moved}{said}<c:dLblPos val="{label.position}"/>'
            f"{_shown(True)}</c:dLbl>"
        )

    def _error_bars(self, series: ChartSeries) -> str:
        """An interval need not be centred on its figure, so each side has its own length."""
        if not series.has_error_bars:
            return ""
        lowers, uppers = zip(*series.limits, strict=True)
        minus = [value - lower for value, lower in zip(series.values, lowers, strict=True)]
        plus = [upper - value for value, upper in zip(series.values, uppers, strict=True)]
        added = {"lower limit": lowers, "upper limit": uppers, "minus": minus, "plus": plus}
        self.columns += (
            DataColumn(f"{series.name}: {name}", values, self.chart.percent)
            for name, values in added.items()
        )
        last, is_line = len(self.columns) - 1, series.kind == "line"
        colour = series.colour if series.colour and is_line else self.chart.inks.text
        return (
            "<c:errBars>" + '<c:errDir val="y"/>' * is_line + '<c:errBarType val="both"/>'
            '<c:errValType val="cust"/><c:noEndCap val="0"/>'
            f"<c:plus>{self._numbers(last, plus)}</c:plus>"
            f"<c:minus>{self._numbers(last - 1, minus)}</c:minus>"
            f"<c:spPr>{line_xml(colour, 0.75 if is_line else 1, self.scale)}</c:spPr></c:errBars>"
        )

    def _category_axis(self) -> str:
        chart = self.chart
        way, side = ("maxMin", "l") if chart.is_horizontal else ("minMax", "b")
        line = NO_LINE if chart.is_stacked else line_xml(chart.inks.rule, 0.75, self.scale)
        level = '<a:bodyPr rot="0" vert="horz"/>'
        return (
            f'<c:catAx><c:axId val="1"/><c:scaling><c:orientation val="{way}"/></c:scaling>'
            f'<c:delete val="{not chart.shows_categories:d}"/><c:axPos val="{side}"/>'
            '<c:numFmt formatCode="General" sourceLinked="0"/><c:majorTickMark val="none"/>'
            f'<c:minorTickMark val="none"/><c:tickLblPos val="low"/><c:spPr>{line}</c:spPr>'
            f'{self._font(chart.size, chart.inks.text, body=level)}<c:crossAx val="2"/>'
            f'<c:crosses val="{"autoZero" if chart.is_horizontal else "min"}"/><c:auto val="0"/>'
            '<c:lblAlgn val="ctr"/><c:lblOffset val="100"/>'
            f'<c:tickLblSkip val="{chart.every}"/><c:noMultiLvlLbl val="1"/></c:catAx>'
        )

    def _value_axis(self) -> str:
        chart, (low, high, step, code) = self.chart, self.chart.axis
        grid = unit = ""
        if step:
            line = line_xml(chart.inks.rule, 0.5, self.scale)
            grid = f"<c:majorGridlines><c:spPr>{line}</c:spPr></c:majorGridlines>"
            unit = f'<c:majorUnit val="{step:.12g}"/>'
        return (
            '<c:valAx><c:axId val="2"/><c:scaling><c:orientation val="minMax"/>'
            f'<c:max val="{high:.12g}"/><c:min val="{low:.12g}"/></c:scaling>'
            f'<c:delete val="{not code:d}"/><c:axPos val="{"t" if chart.is_horizontal else "l"}"/>'
            f'{grid}<c:numFmt formatCode="{escaped(code or "General")}" sourceLinked="0"/>'
            '<c:majorTickMark val="none"/><c:minorTickMark val="none"/><c:tickLblPos val="nextTo"/>'
            f"<c:spPr>{NO_LINE}</c:spPr>{self._font(chart.legend_size, chart.inks.muted)}"
            '<c:crossAx val="1"/><c:crosses val="autoZero"/><c:crossBetween val="between"/>'
            f"{unit}</c:valAx>"
        )

    def _legend(self) -> str:
        chart = self.chart
        if chart.legend is None:
            return ""
        left_out = "".join(
            f'<c:legendEntry><c:idx val="{number}"/><c:delete val="1"/></c:legendEntry>'
            for number, series in enumerate(chart.series)
            if series.kind == "area"
        )
        return (
            f'<c:legend><c:legendPos val="t"/>{left_out}{self._layout(chart.legend)}'
            f'<c:overlay val="0"/>{self._font(chart.legend_size, chart.inks.text)}</c:legend>'
        )

    def _layout(self, area: Area, target: str = "") -> str:
        whole = (self.chart.area.width, self.chart.area.height) * 2
        shares = "".join(
            f'<c:{name} val="{length / of:.5f}"/>'
            for name, length, of in zip("xywh", area, whole, strict=True)
        )
        return (
            f'<c:layout><c:manualLayout>{target}<c:xMode val="edge"/><c:yMode val="edge"/>'
            f"{shares}</c:manualLayout></c:layout>"
        )

    def _font(
        self, size: float, colour: Colour, bold: bool = False, body: str = "<a:bodyPr/>"
    ) -> str:
        letters = self._letters("defRPr", size, colour, bold)
        return (
            f"<c:txPr>{body}<a:lstStyle/><a:p><a:pPr>{letters}</a:pPr><a:endParaRPr/></a:p>"
            "</c:txPr>"
        )

    def _letters(self, tag: str, size: float, colour: Colour, bold: bool) -> str:
        return f'<a:{tag} sz="{font_size(size, self.scale)}" b="{bold:d}">{colour.fill}</a:{tag}>'

    def _texts(self, column: int, row: int, texts: Sequence[str]) -> str:
        points = "".join(
            f'<c:pt idx="{at}"><c:v>{cell_text(text)}</c:v></c:pt>' for at, text in enumerate(texts)
        )
        return (
            f"<c:strRef><c:f>{reference(column, row, row + len(texts) - 1)}</c:f><c:strCache>"
            f'<c:ptCount val="{len(texts)}"/>{points}</c:strCache></c:strRef>'
        )

    def _numbers(self, column: int, values: Sequence[float]) -> str:
        points = "".join(
            f'<c:pt idx="{at}"><c:v>{value:.12g}</c:v></c:pt>'
            for at, value in enumerate(values)
            if isfinite(value)
        )
        return (
            f"<c:numRef><c:f>{reference(column, 2, self.last_row)}</c:f><c:numCache>"
            f"<c:formatCode>{'0.0%' if self.chart.percent else 'General'}</c:formatCode>"
            f'<c:ptCount val="{len(values)}"/>{points}</c:numCache></c:numRef>'
        )


def _filled(colour: Colour) -> str:
    return f"<c:spPr>{colour.fill}{NO_LINE}</c:spPr>"


def _shown(value: bool) -> str:
    return (
        f'<c:showLegendKey val="0"/><c:showVal val="{value:d}"/><c:showCatName val="0"/>'
        '<c:showSerName val="0"/><c:showPercent val="0"/><c:showBubbleSize val="0"/>'
    )
