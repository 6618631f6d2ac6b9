"""`turas plan`."""

import re
from typing import Any

import click

_METHODS = ("two_sample", "fixed_baseline", "wilson", "predictive")
_AMOUNTS = ("margin", "change", "threshold")
_TYPED = ("proportion", "mean", "sd", "promoters", "detractors", "deff", "baseline_n")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Percent(float):
    """A share that was typed with a per cent sign."""


class _Number(click.ParamType):
    """A finite number, with a decimal point or comma. `share` also takes 40% for 0.4."""

    def __init__(self, name: str) -> None:
        self.name = name

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        typed = str(value).strip()
        text = typed.replace(",", ".")
        if _THOUSANDS.fullmatch(typed):
            self.fail(
                f"{typed} has two readings. Write {typed.replace(',', '')} or {text}.", param, ctx
            )
        try:
            number = Percent(float(text[:-1]) / 100) if text.endswith("%") else float(text)
        except ValueError:
            number = float("nan")
        if not abs(number) < 1e15:
            self.fail(f"{value!r} is not a number.", param, ctx)
        if self.name == "share" and not 0 <= number <= 1:
            self.fail(f"{value} is not a share. Write it like 0.4 or 40%.", param, ctx)
        if self.name == "number" and isinstance(number, Percent):
            self.fail(f"{value} is not a share. Leave out the per cent sign.", param, ctx)
        return number


class _Interviews(click.IntRange):
    """Also takes 1,500, as the plans print it."""

    name = "integer"

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        grouped = re.fullmatch(r"\d{1,3}(,\d{3})+", str(value))
        return super().convert(value.replace(",", "") if grouped else value, param, ctx)


_SHARE, _NUMBER, _AMOUNT = _Number("share"), _Number("number"), _Number("amount")
_INTERVIEWS = _Interviews(2, 5_000_000)


@click.command()
@click.option("--proportion", type=_SHARE, help="The share you expect.  [default: 50%]")
@click.option("--mean", type=_NUMBER, help="The mean you expect; needs --sd.")
@click.option("--sd", type=_NUMBER, help="The standard deviation of the answers.")
@click.option("--promoters", type=_SHARE, help="For an NPS, the share of promoters.")
@click.option("--detractors", type=_SHARE, help="For an NPS, the share of detractors.")
@click.option("--deff", type=_NUMBER, help="The design effect.  [default: 1]")
@click.option(
    "--baseline-n",
    type=_INTERVIEWS,
    help="Interviews in a baseline already fielded.  [default: as many as in the next wave]",
)
@click.option("--config", type=click.Path(), help="Take all of those from a study's latest wave.")
@click.option("--question", multiple=True, help="With --config, only this Question_ID.")
@click.option(
    "--statistic",
    type=click.Choice(("proportion", "mean", "nps"), case_sensitive=False),
    help="With --config, only rows of this kind.",
)
@click.option("--n", type=_INTERVIEWS, help="Interviews in the next wave.")
@click.option("--margin", type=_AMOUNT, help="The margin of error you want.")
@click.option("--change", type=_AMOUNT, help="The smallest change that matters.")
@click.option("--threshold", type=_AMOUNT, help="A pass mark that is already fixed.")
@click.option("--confidence", type=_SHARE, help="The margin's level.  [default: 95%]")
@click.option("--alpha", type=_SHARE, help="The one-sided false-alarm rate.  [default: 5%]")
@click.option("--power", type=_SHARE, help="The chance of catching the change.  [default: 80%]")
@click.option(
    "--method",
    type=click.Choice(_METHODS, case_sensitive=False),
    help="The regression check to plan for.  [default: two_sample]",
)
@click.option(
    "--direction",
    type=click.Choice(("drop", "rise"), case_sensitive=False),
    help="The change to watch for.  [default: drop]",
)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def plan(as_json: bool, **options: Any) -> None:
    """Sample size, power and thresholds for the next wave.

    \b
    --margin 3%               interviews for that margin of error
    --change 5%               interviews to detect that change
    --n 800                   the margin, threshold and detectable change of that sample
    --n 800 --change 5%       the chance of detecting that change
    --n 800 --threshold 35%   the false alarms that pass mark would raise

    Amounts are in the measure's units: 0.03 or 3% for a share, scale points for a mean, points
    for an NPS. With --config the defaults are the study's, and --n is the latest wave's.
    """
    given = {name: value for name, value in options.items() if value not in (None, ())}
    _check_combination(set(given))

    from turas_pipeline.cli.plan_answers import answer
    from turas_pipeline.cli.plan_measures import study_measures, typed_measure
    from turas_pipeline.cli.plan_text import as_json_text, as_text

    try:
        brief = study_measures(given) if "config" in given else typed_measure(given)
        for name in given.keys() & _AMOUNTS:
            _check_units(name, given[name], {each.statistic for each in brief.measures})
        plans = answer(brief)
    except ValueError as error:  # the library's errors name the argument and its value
        raise click.UsageError(f"{error}.") from None
    click.echo(as_json_text(brief, plans) if as_json else as_text(brief, plans))


def _check_combination(given: set[str]) -> None:
    amounts, typed = given & set(_AMOUNTS), given & set(_TYPED)
    kinds = ({"proportion"}, {"mean", "sd"}, {"promoters", "detractors"})
    described = typed - {"deff", "baseline_n"}
    faults = {
        "Give only one of --margin, --change and --threshold.": len(amounts) > 1,
        "Give --margin to find a sample size, or --n to find its margin, not both.": (
            {"margin", "n"} <= given
        ),
        "Give --n with --change to find the power, or --power to find the sample size.": (
            {"n", "change", "power"} <= given
        ),
        "--threshold decides the false-alarm rate, so leave out --alpha.": (
            {"threshold", "alpha"} <= given
        ),
        "--config takes the measure, its DEFF and its base from the data, so leave out "
        + ", ".join(f"--{name.replace('_', '-')}" for name in sorted(typed))
        + ".": "config" in given and typed,
        "--question and --statistic need --config.": (
            "config" not in given and given & {"question", "statistic"}
        ),
        "Describe one measure: --proportion, --mean with --sd, or --promoters with --detractors.": (
            described and described not in kinds
        ),
        "--threshold needs --n.": "threshold" in given and not given & {"n", "config"},
        "Say what is fixed: --margin, --change or --n.": not amounts
        and not given & {"n", "config"},
    }
    for message, applies in faults.items():
        if applies:
            raise click.UsageError(message)


def _check_units(name: str, amount: float, statistics: set[str]) -> None:
    from turas_stats import statistic_kind

    if len(statistics) > 1:
        raise click.UsageError(
            f"--{name} cannot be in the units of {' and '.join(sorted(statistics))} rows at once. "
            "Choose some with --statistic or --question."
        )
    if statistic_kind(*statistics).counted:
        if amount > 1 or (amount == 1 and name != "threshold"):
            raise click.UsageError(f"--{name} {amount:g} is no share. Write it like 0.03 or 3%.")
    elif isinstance(amount, Percent):
        raise click.UsageError(f"--{name} is in points for a mean or an NPS. Leave out the %.")
