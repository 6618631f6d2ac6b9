"""Writes the example: a synthetic tracker for Brindlewick, a fictional chain of coffee shops.

Every wave is drawn from the same population, but for one real change: in the last wave fewer
customers are satisfied with the speed of service, most of all in the North.

There are three configs: the tracker, the same with decimal commas, and one that makes its own rim
weights in place of those in the data.

    python examples/make_example.py [FOLDER]
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from turas_pipeline.config.sheets import layout
from turas_pipeline.drafting.template import config_workbook

SEED = 8
WAVES = {
    "2025-Q1": "2025-02-03",
    "2025-Q2": "2025-05-05",
    "2025-Q3": "2025-08-04",
    "2025-Q4": "2025-11-03",
}
FIELDWORK_DAYS = 21
DONT_KNOW = 99
# Each answer's share of the population, and of the panel that the sample comes from.
QUOTAS = {
    "gender": {"Female": (0.51, 0.57), "Male": (0.49, 0.43)},
    "age": {"18-34": (0.29, 0.20), "35-54": (0.34, 0.35), "55+": (0.37, 0.45)},
    "region": {
        "North": (0.24, 0.20),
        "Midlands": (0.21, 0.19),
        "South": (0.38, 0.47),
        "West": (0.17, 0.14),
    },
}
NESTED_TARGETS = {
    ("Female", "18-34"): 0.145, ("Female", "35-54"): 0.170, ("Female", "55+"): 0.195,
    ("Male", "18-34"): 0.145, ("Male", "35-54"): 0.170, ("Male", "55+"): 0.175,
}  # fmt: skip
RIVALS = {"Corvane": 0.86, "Mokaroo": 0.55, "Tansy Lane": 0.27}
# How each chain is rated on a scale of 1 to 5, by those who have heard of it.
STANDING = {"Brindlewick": 3.7, "Corvane": 3.35, "Mokaroo": 3.0, "Tansy Lane": 3.75}
SCALES = {
    "consider": ("Definitely not", "Probably not", "Might or might not", "Probably", "Definitely"),
    "speed": ("Very dissatisfied", "Dissatisfied", "Neither", "Satisfied", "Very satisfied"),
    "chains": ("Very poor", "Poor", "Fair", "Good", "Very good"),
}


def rating_of(chain: str) -> str:
    return f"rate_{chain.lower().replace(' ', '_')}"


def rim_weights(people: pd.DataFrame) -> pd.Series:
    """Scale to each quota in turn until all of them hold."""
    weights = pd.Series(1.0, index=people.index)
    for _ in range(25):
        for name, shares in QUOTAS.items():
            targets = people[name].map({answer: pair[0] for answer, pair in shares.items()})
            weights *= targets * len(people) / weights.groupby(people[name]).transform("sum")
    return weights.round(4)


def draw_wave(number: int, start: str, slow_service: bool, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng([seed, number])
    size = int(rng.integers(1180, 1221))

    def chance(share: Any) -> np.ndarray:
        return rng.random(size) < share

    def rating(latent: Any, low: int, high: int, unsure: float, asked: Any = True) -> pd.Series:
        score = np.where(chance(unsure), DONT_KNOW, np.clip(np.rint(latent), low, high))
        return pd.Series(np.where(asked, score, np.nan)).astype("Int64")

    days = pd.to_timedelta(np.sort(rng.integers(FIELDWORK_DAYS, size=size)), unit="D")
    people = pd.DataFrame(
        {
            "id": number * 10_000 + np.arange(1, size + 1),
            "interview_date": pd.Timestamp(start) + days,
        }
    )
    for name, shares in QUOTAS.items():
        people[name] = rng.choice(list(shares), size, p=[pair[1] for pair in shares.values()])
    youth = people["age"].map({"18-34": 1, "35-54": 0, "55+": -1}).to_numpy()
    south, north = ((people["region"] == name).to_numpy() for name in ("South", "North"))
    liking = rng.normal(0.15 * youth + 0.15 * (people["gender"] == "Female"))

    def opinion(centre: Any, spread: float) -> np.ndarray:
        return centre + spread * (0.7 * liking + 0.7 * rng.normal(size=size))

    known = {"Brindlewick": chance(0.76 + 0.07 * youth + 0.09 * south)}
    known |= {brand: chance(share + 0.04 * youth) for brand, share in RIVALS.items()}
    aware = known["Brindlewick"]
    visited = aware & chance(0.66 + 0.06 * youth + 0.12 * np.tanh(liking))
    member = visited & chance(0.42 + 0.12 * youth + 0.15 * np.tanh(liking))
    speed = 3.95 - slow_service * (0.24 + 0.36 * north)
    return people.assign(
        aware=[
            ";".join(brand for brand in known if known[brand][row]) or "None of these"
            for row in range(size)
        ],
        consider=rating(opinion(3.4, 1.1), 1, 5, 0.04, aware),
        visited=np.where(visited, "Yes", "No"),
        loyalty_card=np.where(member, "Yes", "No"),
        satisfaction=rating(opinion(7.5, 1.6), 1, 10, 0.01, visited),
        coffee=rating(opinion(4.0, 0.9), 1, 5, 0.02, visited),
        speed=rating(opinion(speed, 0.95), 1, 5, 0.02, visited),
        value=rating(opinion(3.3 - 0.2 * south, 1.0), 1, 5, 0.03, visited),
        recommend=rating(opinion(7.9 + 0.4 * member, 2.0), 0, 10, 0.02, visited),
        rewards=rating(opinion(3.6, 1.0), 1, 5, 0.05, member),
        spend=np.where(visited, rng.lognormal(1.85 + 0.12 * south, 0.4, size).round(1), np.nan),
        weight=rim_weights(people),
        **{
            rating_of(chain): rating(opinion(centre, 1.0), 1, 5, 0.06, known[chain])
            for chain, centre in STANDING.items()
        },
    )


def _row(name: str, statistic: str, description: str, **cells: Any) -> dict[str, Any]:
    row = {"question_id": name, "statistic_type": statistic, "description": description}
    methods = {"run_moe": True, "run_bootstrap": True, "run_credible": True}
    return row | methods | ({"use_wilson": True} if statistic == "proportion" else {}) | cells


def questions() -> list[dict[str, Any]]:
    visitors = {"filter_variable": "visited", "filter_values": "Yes"}
    scale: dict[str, Any] = {"exclude_codes": str(DONT_KNOW), **visitors}
    top_two = scale | {"categories": "4,5"}
    if_aware = {"filter_variable": "aware", "filter_values": "Brindlewick"}
    if_member = {"filter_variable": "loyalty_card", "filter_values": "Yes"}
    watched = {"regression_check": "drop"}
    each_answer = {"categories": "*", "run_bootstrap": False, "run_credible": False}
    return [
        *(
            _row(
                "aware",
                "proportion",
                f"Has heard of {brand}",
                categories=brand,
                multi_separator=";",
            )
            for brand in ("Brindlewick", *RIVALS)
        ),
        _row(
            "consider",
            "proportion",
            "Would consider Brindlewick (top 2 of 5)",
            **top_two | if_aware,
        ),
        _row(
            "visited",
            "proportion",
            "Visited in the last three months",
            categories="Yes",
            prior_mean=0.5,
            prior_n=60,
            notes="The prior is from a pilot of 60 people.",
        ),
        _row("satisfaction", "mean", "Overall satisfaction (1 to 10)", **scale, **watched),
        _row("satisfaction", "proportion", "Very satisfied (9 or 10)", categories="9,10", **scale),
        _row(
            "coffee", "proportion", "Satisfied with the coffee (top 2 of 5)", **top_two, **watched
        ),
        _row(
            "speed",
            "proportion",
            "Satisfied with speed of service (top 2 of 5)",
            **top_two,
            **watched,
        ),
        _row("value", "mean", "Value for money (1 to 5)", **scale, prior_source="previous_wave"),
        _row("recommend", "nps", "Net Promoter Score", **scale, **watched),
        _row(
            "rewards",
            "proportion",
            "Card holders who like the rewards (top 2 of 5)",
            **top_two | if_member,
        ),
        _row("spend", "mean", "Spend on the last visit (£)", **visitors),
        {"question_id": "spend", "statistic_type": "median", "description": "Median spend (£)"}
        | visitors,
        _row("spend_band", "proportion", "", **visitors | each_answer),
        _row("consider", "proportion", "", **scale | if_aware | each_answer),
        _row("speed", "proportion", "", **scale | each_answer),
        _row("chains", "proportion", "", **each_answer),
        _row("chains", "proportion", "Good or very good", categories="4,5"),
    ]


def questionnaire() -> list[dict[str, Any]]:
    def asked(code: str, kind: str, text: str, **cells: Any) -> dict[str, Any]:
        return {"code": code, "variable_type": kind, "text": text, **cells}

    def rated(code: str, text: str, **cells: Any) -> dict[str, Any]:
        return asked(code, "Rating", text, better="high", **cells)

    sections = {
        "The brand": [
            asked("aware", "Multi_Mention", "Which of these coffee chains have you heard of?"),
            rated("consider", "Would you consider Brindlewick for your next coffee?"),
            asked(
                "chains",
                "Grid",
                "How would you rate each of these chains?",
                items=", ".join(map(rating_of, STANDING)),
                better="high",
                role="key",
            ),
            asked("visited", "Single_Response", "Have you visited in the last three months?"),
        ],
        "The visit": [
            rated("satisfaction", "How satisfied were you overall?", role="key"),
            rated("coffee", "How satisfied were you with the coffee?"),
            rated("speed", "How satisfied were you with the speed of service?", role="key"),
            rated("value", "How would you rate the value for money?"),
            asked("recommend", "NPS", "How likely are you to recommend Brindlewick?", role="key"),
        ],
        "Loyalty and spend": [
            rated("rewards", "How much do you like the loyalty card's rewards?"),
            asked("spend", "Numeric", "How much did you spend on your last visit?"),
            asked("spend_band", "Single_Response", "Spend on the last visit, in bands"),
        ],
    }
    return [
        *(row | {"section": name} for name, rows in sections.items() for row in rows),
        *(
            {
                "code": rating_of(chain),
                "item_label": chain,
                "base_filter": f'grepl("{chain}", aware)',
            }
            for chain in STANDING
        ),
        {"code": "loyalty_card", "text": "Do you have a loyalty card?"},
    ]


def options() -> list[dict[str, Any]]:
    numbered = dict.fromkeys(("satisfaction", "coffee", "value", "recommend", "rewards"), ())
    return [
        {"column": code, "text": str(answer), "display": label}
        for code, labels in (SCALES | numbered).items()
        for answer, label in [*enumerate(labels, 1), (DONT_KNOW, "Don't know")]
    ]


def spend_bands() -> list[dict[str, Any]]:
    bands = {"spend < 5": "Under £5", "spend < 8": "£5 to £7.99", "spend >= 8": "£8 or more"}
    return [
        {"variable": "spend_band", "when": when, "answer": answer} for when, answer in bands.items()
    ]


def config(output_file: str, **own_settings: Any) -> bytes:
    settings = {
        "data_file": "data/wave_{wave}.csv",
        "output_file": output_file,
        "weight_variable": "weight",
        "random_seed": 2025,
        "min_base": 30,
        "multiple_comparison_adjust": True,
        "adjustment_method": "Holm",
        "sampling_method": "Online_Panel",
        "order_variable": "interview_date",
        "refresh_schedule": "0 6 * * 1",
        "refresh_time_zone": "Europe/London",
        "generate_slides": True,
        "project_name": "Brindlewick brand tracker (synthetic data)",
    } | own_settings
    banner = [{"variable": name, "group_label": name.title()} for name in QUOTAS]
    margins = [
        {"variable": name, "category_label": answer, "target_prop": pair[0]}
        for name, shares in QUOTAS.items()
        for answer, pair in shares.items()
    ] + [
        {
            "variable": "gender,age",
            "category_label": ", ".join(cell),
            "category_code": "_".join(cell),
            "target_prop": target,
        }
        for cell, target in NESTED_TARGETS.items()
    ]
    tables = {
        layout.QUESTIONS: questions(),
        layout.BANNER: banner,
        layout.QUESTIONNAIRE: questionnaire(),
        layout.OPTIONS: options(),
        layout.DERIVED: spend_bands(),
        layout.MARGINS: margins,
    }
    return config_workbook(settings, tables)


def write_example(folder: Path) -> None:
    (folder / "data").mkdir(parents=True, exist_ok=True)
    for number, (name, start) in enumerate(WAVES.items(), 1):
        wave = draw_wave(number, start, number == len(WAVES), SEED)
        wave.to_csv(folder / "data" / f"wave_{name}.csv", index=False, lineterminator="\n")
    own_weights = {"weight_variable": None, "weighting": "rim", "variance_method": "design"}
    variants: dict[str, dict[str, Any]] = {
        "": {"decimal_separator": "point"},
        "_comma": {"decimal_separator": "comma"},
        "_raked": own_weights | {"respondent_id": "id"},
    }
    for ending, settings in variants.items():
        workbook = config(f"output/results{ending}.xlsx", **settings)
        (folder / f"confidence_config{ending}.xlsx").write_bytes(workbook)


if __name__ == "__main__":
    write_example(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "brand_tracker")
