"""Splink's comparisons and blocking rules for each task, from its comparison library by column type."""

from dataclasses import dataclass, field

import splink.comparison_level_library as levels
import splink.comparison_library as cl
from splink import block_on

from splink_words import SHARE_RARE_WORD


@dataclass
class Settings:
    comparisons: list
    blocking: list
    # Free-text columns, compared word by word. The first also gives the rare words for blocking.
    texts: list = field(default_factory=list)
    # Cleaned columns that no comparison has. They are tried together with those that were not cleaned.
    left_out: list = field(default_factory=list)


def rules(*keys):
    return [block_on(*key.split(" & ")) for key in keys]


def exact(column):
    return cl.ExactMatch(column).configure(term_frequency_adjustments=True)


def edits(column, distances=(1, 2)):
    return cl.LevenshteinAtThresholds(column, list(distances)).configure(term_frequency_adjustments=True)


def near(column, shares=(0.02, 0.1, 0.25, 0.5)):
    steps = [levels.PercentageDifferenceLevel(column, share) for share in shares]
    return cl.CustomComparison([levels.NullLevel(column), *steps, levels.ElseLevel()], output_column_name=column)


def birth(column):
    return cl.DateOfBirthComparison(column, input_is_string=True)


def alike(column):
    return levels.JaroWinklerLevel(column, 0.88)


def all_null(*columns):
    return levels.And(*map(levels.NullLevel, columns))


# Splink takes comparisons to be independent, so columns that go together share one. Compared apart, a surname,
# a street and a postcode count three times over and make relatives match.
FULL_NAME = cl.CustomComparison(
    [
        all_null("first_name", "surname"),
        levels.ExactMatchLevel("full_name", term_frequency_adjustments=True),
        levels.And(alike("first_name"), alike("surname")),
        levels.CustomLevel("first_name_l = surname_r or surname_l = first_name_r"),
        levels.And(alike("surname"), levels.CustomLevel("coalesce(first_name_l[1] = first_name_r[1], true)")),
        alike("first_name"),
        alike("surname"),
        levels.ElseLevel(),
    ],
    output_column_name="name",
)
ADDRESS = cl.CustomComparison(
    [
        all_null("street", "postcode", "town"),
        levels.And(alike("street"), levels.Or(levels.ExactMatchLevel("postcode"), alike("town"))),
        levels.ExactMatchLevel("postcode", term_frequency_adjustments=True),
        alike("street"),
        levels.ExactMatchLevel("town", term_frequency_adjustments=True),
        levels.ElseLevel(),
    ],
    output_column_name="address",
)

NOTEBOOKS = Settings([exact("brand"), exact("cpu"), exact("ram")], rules("brand") + [SHARE_RARE_WORD], ["title"])

SETTINGS = {
    "people": Settings(
        [FULL_NAME, birth("date_of_birth"), ADDRESS, cl.EmailComparison("email"), edits("phone")],
        rules(
            "surname & date_of_birth",
            "first_name & date_of_birth",
            "postcode & date_of_birth",
            "first_name & surname & town",
            "surname & postcode",
            "first_name & postcode",
            "street & town",
            "email",
            "phone",
        ),
    ),
    "amazon-google": Settings([exact("manufacturer"), near("price")], [SHARE_RARE_WORD], ["title"], ["description"]),
    "abt-buy": Settings([near("price")], [SHARE_RARE_WORD], ["title"], ["description"]),
    "dblp-acm": Settings([exact("year")], [SHARE_RARE_WORD], ["title", "authors"], ["venue"]),
    "notebooks-x2": NOTEBOOKS,
    "notebooks-x3": NOTEBOOKS,
    "altosight-x4": Settings(
        [exact("brand"), exact("size"), near("price")], rules("brand & size") + [SHARE_RARE_WORD], ["title"]
    ),
    "febrl3": Settings(
        [
            cl.NameComparison("given_name"),
            cl.NameComparison("surname"),
            cl.DamerauLevenshteinAtThresholds("date_of_birth", [1, 2]),
            cl.DamerauLevenshteinAtThresholds("soc_sec_id", [1, 2]),
            exact("street_number"),
            edits("address_1"),
            edits("postcode"),
        ],
        rules("soc_sec_id", "given_name", "surname", "date_of_birth", "postcode"),
        left_out=["address_2", "suburb", "state"],
    ),
    "historical-people": Settings(
        [
            cl.NameComparison("first_name"),
            cl.NameComparison("surname"),
            birth("dob"),
            cl.PostcodeComparison("postcode"),
            exact("birth_place"),
            exact("occupation"),
            exact("gender"),
        ],
        rules(
            "substr(first_name, 1, 3) & substr(surname, 1, 4)",
            "surname & dob",
            "first_name & dob",
            "postcode",
            "dob & birth_place",
            "substr(postcode, 1, 3) & dob",
            "substr(postcode, 1, 3) & first_name",
            "substr(postcode, 1, 3) & surname",
            "surname & birth_place",
            "substr(first_name, 1, 2) & substr(surname, 1, 2) & substr(dob, 1, 4)",
        ),
    ),
    "chicago-sites": Settings(
        [exact("zip"), edits("phone", [1])],
        rules("phone", "substr(address, 1, 6)") + [SHARE_RARE_WORD],
        ["title", "address"],
    ),
    "musicbrainz": Settings(
        [exact("track"), exact("year"), near("seconds", [0.01, 0.05])],
        rules("track & seconds") + [SHARE_RARE_WORD],
        ["song"],
    ),
}
