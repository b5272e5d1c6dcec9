"""Trains dedupe's Gazetteer on made-up people, or indexes some and searches for others.

usage: run_gazetteer.py train FOLDER SETTINGS
       run_gazetteer.py search SETTINGS RECORDS.csv QUERIES.csv OUT.csv
"""

import csv
import random
import sys
from pathlib import Path

import dedupe
import numpy
from dedupe.variables import ShortString, String

from run_dedupe import LARGE_TABLE_RECALL, MATCHES, TRAINING_RECORDS, non_matches, sample
from tuning import read_matches, write_csv

Records = dict[str, dict[str, str | None]]

SHORT = ["first_name", "surname", "date_of_birth", "town", "postcode", "phone"]
LONG = ["street", "email"]
# As `selfsame lookup` gives by default.
LIMIT = 5
THRESHOLD = 0.5


def read_records(path: str | Path) -> Records:
    with open(path, newline="", encoding="utf-8") as file:
        return {row["id"]: {name: row[name].lower() or None for name in SHORT + LONG} for row in csv.DictReader(file)}


def train(folder: str, settings: str) -> None:
    records, matches = read_records(Path(folder) / "records.csv"), read_matches(folder)
    variables = [ShortString(name, has_missing=True) for name in SHORT] + [String(name, has_missing=True) for name in LONG]
    model = dedupe.Gazetteer(variables, in_memory=True)
    model.mark_pairs({"match": [(records[a], records[b]) for a, b in sample(matches, MATCHES)], "distinct": []})
    model.prepare_training(*(dict(sample(records.items(), TRAINING_RECORDS)) for _ in range(2)))
    model.training_pairs["distinct"] += [(records[a], records[b]) for a, b in non_matches([records], matches)]
    model.train(recall=LARGE_TABLE_RECALL)
    with open(settings, "wb") as file:
        model.write_settings(file)


def search(settings: str, records: str, queries: str, out: str) -> None:
    with open(settings, "rb") as file:
        model = dedupe.StaticGazetteer(file)
    model.index(read_records(records))
    found = model.search(read_records(queries), n_matches=LIMIT)
    rows = ((query, other, str(score > THRESHOLD).lower()) for query, best in found for other, score in best)
    write_csv(out, ["query_id", "id", "match"], rows)


if __name__ == "__main__":
    random.seed(1)
    numpy.random.seed(1)
    {"train": train, "search": search}[sys.argv[1]](*sys.argv[2:])
