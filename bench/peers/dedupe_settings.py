"""dedupe's variables for each task, chosen by column type as its manual advises."""

from dedupe.variables import Exact, Price, ShortString, String, Text

NOTEBOOKS = {String: "title", Text: "title", Exact: "brand cpu ram"}

FIELDS = {
    "amazon-google": {String: "title", Text: "title description", ShortString: "manufacturer", Price: "price"},
    "abt-buy": {String: "title", Text: "title description", Price: "price"},
    "dblp-acm": {String: "title", Text: "title authors", ShortString: "venue", Exact: "year"},
    "notebooks-x2": NOTEBOOKS,
    "notebooks-x3": NOTEBOOKS,
    "altosight-x4": {String: "title", Text: "title", Exact: "brand size", Price: "price"},
    "febrl3": {
        String: "address_1",
        ShortString: "given_name surname street_number suburb postcode date_of_birth soc_sec_id",
    },
    "historical-people": {ShortString: "first_name surname dob birth_place postcode", Exact: "gender occupation"},
    "chicago-sites": {String: "title address", ShortString: "phone", Exact: "zip"},
    "musicbrainz": {ShortString: "title artist album", Text: "song", Exact: "track year", Price: "seconds"},
}

# Compared, but too long or too coarse to be worth the search for blocking rules.
NOT_FOR_BLOCKING = {"description", "gender", "venue"}


def variables(task, records):
    result = []
    for kind, fields in FIELDS[task].items():
        for field in fields.split():
            values = [record[field] for record in records if record[field] is not None]
            corpus = {"corpus": values} if kind is Text else {}
            variable = kind(field, has_missing=len(values) < len(records), **corpus)
            if field in NOT_FOR_BLOCKING:
                variable.predicates = []
            result.append(variable)
    return result
