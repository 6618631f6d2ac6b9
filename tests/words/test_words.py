import pytest

from turas_pipeline import words
from turas_pipeline.words.lexicon import LANGUAGES, data_file, keys_of, steps
from turas_pipeline.words.platforms import platform_records


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_has_every_list(language):
    def lists(name):
        return {section: list(keys) for section, keys in data_file(name).items()}

    assert lists(language) == lists("en")


def test_ladders_have_the_same_steps_in_every_language():
    for section in ("ladder", "rank"):
        assert all(len(steps(f"{section}.{key}")) > 3 for key in keys_of(section))
    assert len(steps("quantity.numbers")) == 11


@pytest.mark.parametrize(
    ("meaning", "answers"),
    [
        ("dont_know", "DK/Ref|I don’t know|99. Dont know|NS/NC|Não sei|Je ne sais pas|Non saprei"),
        ("refused", "I'd rather not say|Keine Angabe|Zeg ik liever niet|Prefiero no decirlo"),
        ("not_applicable", "N/A|Unfamiliar (N/A)|Have not used it|n.v.t.|Não se aplica"),
        ("not_asked", "Not asked in survey|Nicht erhoben"),
        ("none", "None of the above|Ninguna|Aucun"),
        ("other", "Other (please specify)|Anders, namelijk|Sonstiges:"),
        ("yes", "Yes|OUI|Sì"),
        ("", "Neutral / no opinion|No previous contract|Don't care|Yes, at home|Other family|5|"),
    ],
)
def test_what_answers_mean(meaning, answers):
    assert {answer: words.meaning(answer) for answer in answers.split("|")} == dict.fromkeys(
        answers.split("|"), meaning
    )


@pytest.mark.parametrize(
    "scale",
    [
        "Strongly disagree|Disagree a little|Neither|Agree a little|Strongly agree",
        "Hate|Dislike|Neither like nor dislike|Like|Love",
        "Terrible|Poor|Fair|Good|Very good|Excellent",
        "Below average|Average|Above average",
        "No, not at all noisy|Yes, somewhat noisy|Yes, very noisy",
        "Not at all useful|Slightly useful|Moderately useful|Very useful|Extremely useful",
        "Definitely not|Probably not|Might or might not|Probably yes|Definitely yes",
        "Very unfavorably|Somewhat unfavorably|Somewhat favorably|Very favorably",
        "None|A little|Some|A lot|A great deal",
        "Nada satisfecho|Poco satisfecho|Bastante satisfecho|Muy satisfecho",
        "Totalmente en desacuerdo|En desacuerdo|Ni de acuerdo ni en desacuerdo|De acuerdo",
        "Péssimo|Ruim|Regular|Bom|Ótimo",
        "Pas du tout d'accord|Plutôt pas d'accord|Plutôt d'accord|Tout à fait d'accord",
        "Trifft gar nicht zu|Trifft eher nicht zu|Teils/teils|Trifft eher zu|Trifft voll zu",
        "Helemaal mee oneens|Mee oneens|Neutraal|Mee eens|Helemaal mee eens",
        "Per niente|Poco|Abbastanza|Molto",
        "Never|Once in a while|About half the time|Usually|Always",
        "Never|Once a year or less|Once every 3 months|A few times per month|2 to 3 days a week",
        "Less than once a month|Once a month|Weekly|Every or nearly every day",
        "gar nicht|selten|eher selten|eher häufig|sehr häufig",
        "<20Mb|20Mb - 100Mb|100Mb - 1Gb|1Gb - 5Gb",
        "Under 500 m|500 m to 2 km|2 to 5 km",
        "Nunca|Una vez por mes|Algunas veces al mes|Una vez por semana",
        "Nie|Monatlich|Mehrmals pro Woche|Täglich",
        "Once|Twice|Three times|More than five times",
        "Under $900|$900 - $4,999|$5,000+",
        "18-29|30-44|45-60|> 60",
        "Under 1 wk|2 to 4 wks|1 to 6 mths|2 to 3 yrs",
        "Lundi|Mardi|Jeudi",
        "Less than high school|High school degree|Some college|Bachelor degree|Graduate degree",
    ],
)
def test_scales_are_put_in_order(scale):
    shuffled = sorted(scale.split("|"), key=lambda label: label[::-1])
    assert [shuffled[at] for at in words.in_order(shuffled)] == scale.split("|")


@pytest.mark.parametrize(
    "answers",
    [
        "Bus|Car|Train",
        "Brand 1|Brand 2|Brand 3",
        "Yes|No|Maybe",
        "Good prices|Friendly staff|Easy parking|Not far",
        "Single under 40|Single over 40|Couple under 40|Couple over 40|Young family",
    ],
)
def test_lists_have_no_order(answers):
    assert words.in_order(answers.split("|")) is None


@pytest.mark.parametrize(
    ("wording", "subject"),
    [
        ("What is your gender?", "gender"),
        ("¿Cuántos años tienes?", "age"),
        ("Qual a sua faixa etária?", "age"),
        ("In welchem Bundesland wohnen Sie?", "region"),
        ("Household income", "income"),
        ("How safe is your area at night?", ""),
        ("Sex education should be taught in school", ""),
    ],
)
def test_questions_about_people(wording, subject):
    assert words.demographic(wording) == subject


def test_a_common_name_is_a_record_only_in_its_platform():
    assert platform_records(["Status", "Q1"]) == set()
    assert platform_records(["Status", "ResponseId", "Q1_DO_2", "Q1"]) == {"Status", "Q1_DO_2"}
