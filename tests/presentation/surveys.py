"""A synthetic survey with one question of each kind, whose counts can be checked by eye."""

import numpy as np

from tests.builders import question, write_study

N = 400
SCALE = ["Very poor", "Poor", "Fair", "Good", "Very good"]
GRID_TEXT = "How do you rate each shop?"


def answers(*counts, seed=0):
    """So many 1s, 2s and so on, shuffled, and blanks for the rest."""
    codes = np.repeat(np.arange(1.0, len(counts) + 1), counts)
    return np.random.default_rng(seed).permutation(np.r_[codes, [np.nan] * (N - len(codes))])


def options(code, labels, **more):
    return [
        {"QuestionCode": code, "OptionText": n, "DisplayText": label, **more}
        for n, label in enumerate(labels, 1)
    ]


def asked(code, text, kind, **more):
    return {"QuestionCode": code, "QuestionText": text, "Variable_Type": kind, **more}


def item(code, label, kind="Likert"):
    return {"QuestionCode": code, "Item_Label": label, "Variable_Type": kind}


def shops(folder, settings=None, questions=None, banner=None):
    """`questions` adds cells to rows of the Questions sheet, by their codes."""
    rng = np.random.default_rng(1)
    age = np.repeat([1, 2], N // 2)
    first = answers(80, 240, 80, seed=8)
    data = {
        "age": age,
        "area": np.tile([1, 1, 2, 2], N // 4),
        "travel": answers(40, 120, 160, 60, 20),
        "overall": answers(20, 40, 80, 140, 100, 20, seed=2),
        "recommend": np.where(age == 1, rng.integers(7, 11, N), rng.integers(3, 11, N)),
        "spend": rng.gamma(2, 20, N).round(),
        "shop_a": answers(100, 100, 100, 50, 50, seed=3),
        "shop_b": answers(20, 20, 60, 150, 150, seed=4),
        "shop_c": answers(30, 30, 90, 75, 75, seed=5),
        "rank_a": first % 3 + 1,
        "rank_b": (first + 1) % 3 + 1,
        "rank_c": first,
    }
    for place, trait in enumerate(("cheap", "clean")):
        for shop in (1, 2):
            data[f"{trait}_{shop}"] = (np.arange(N) % 10 < 2 + 3 * place + shop).astype(int)
    described = [
        asked("age", "How old are you?", "Single_Response", Role="profile", Section="People"),
        asked("travel", "How did you travel?", "Single_Response", Section="Visit"),
        asked(
            "overall", "How was your visit?", "Likert", Role="key", Better="high", Section="Visit"
        ),
        asked("recommend", "Would you recommend us?", "NPS", Section="Loyalty"),
        asked("spend", "What did you spend?", "Numeric", Section="Visit"),
        asked("shops", GRID_TEXT, "Grid", Items="shop_a, shop_b, shop_c", Section="Shops"),
        *(
            item(f"shop_{c}", name)
            for c, name in zip("abc", ("Ash", "Birch", "Cedar"), strict=True)
        ),
        asked("ranks", "Rank these.", "Ranking", Items="rank_a, rank_b, rank_c", Section="Shops"),
        *(
            item(f"rank_{c}", name, "")
            for c, name in zip("abc", ("Price", "Range", "Staff"), strict=True)
        ),
        asked("image", "Which shops are …?", "Grid", Items="cheap, clean", Section="Shops"),
        *(
            {**item(trait, trait.title(), "Multi_Mention"), "Items": f"{trait}_1, {trait}_2"}
            for trait in ("cheap", "clean")
        ),
        *(
            item(f"{trait}_{n}", name, "")
            for trait in ("cheap", "clean")
            for n, name in ((1, "Ash"), (2, "Birch"))
        ),
    ]
    described = [row | (questions or {}).get(row["QuestionCode"], {}) for row in described]
    good = {"Categories": "4,5", "Description": "Good or very good"}
    rows = [
        *(question(name, Categories="*") for name in ("age", "travel", "overall")),
        question("overall", **good),
        question("overall", "mean"),
        question("recommend", "nps"),
        question("spend", "mean"),
        question("spend", "median"),
        question("shops", Categories="*"),
        question("shops", **good),
        question("shops", "mean"),
        question("ranks", Categories="*"),
        question("ranks", Categories="1", Description="Ranked first"),
        question("ranks", "mean", Description="Mean rank"),
        question("image", Categories="*"),
    ]
    return write_study(
        folder,
        data,
        rows,
        settings,
        Questions=described,
        Options=[
            *options("age", ["Young", "Old"]),
            *options("area", ["East", "West"]),
            *options("travel", ["Bus", "Car", "Other", "Train", "Don't know"]),
            *options("overall", [*SCALE, "Don't know"]),
            *options("shops", SCALE),
        ],
        Banner=banner or [{"Variable": "age", "Group_Label": "Age"}],
    )
