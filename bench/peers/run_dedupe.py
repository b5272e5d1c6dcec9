"""Trains dedupe on one folder and matches another, or the same one.

usage: run_dedupe.py TASK TRAIN_FOLDER TEST_FOLDER OUT.csv
"""

import random
import sys

import dedupe
import duckdb
import numpy
from sklearn.feature_extraction.text import TfidfVectorizer

import tables
from dedupe_settings import variables
from tuning import f1_of_clusters, f1_of_pairs, read_matches, write_csv

# dedupe is made for tens to hundreds of labels, and its training time grows with them and with the records it sees.
MATCHES = 300
ANCHORS = 500
TRAINING_RECORDS = 800
# The share of labelled matches that its blocking rules must cover. Covering the last few makes the rules very
# loose, which a large table cannot afford.
BLOCKING_RECALL = 0.97
LARGE_TABLE, LARGE_TABLE_RECALL = 20_000, 0.9
THRESHOLDS = [step / 10 for step in range(1, 10)]


def read_sides(task, folder):
    """One dictionary of records by id for each table."""
    connection = duckdb.connect()
    sides = [{}, {}] if tables.load(connection, task, folder) else [{}]
    result = connection.execute("from records")
    names = [column[0] for column in result.description][2:]
    for record_id, side, *values in result.fetchall():
        sides[side][record_id] = dict(zip(names, values))
    return sides


def sample(items, count):
    return random.sample(list(items), min(count, len(items)))


def non_matches(sides, matches):
    """Look-alikes, as active learning would ask about, and random pairs."""
    left, right = sides[0], sides[-1]
    anchors, others = sample(left, ANCHORS), list(right)
    texts = [" ".join(str(value) for value in record.values() if value) for record in right.values()]
    vectorizer = TfidfVectorizer()
    index = vectorizer.fit_transform(texts)
    queries = vectorizer.transform(" ".join(str(value) for value in left[a].values() if value) for a in anchors)
    known = {frozenset(pair) for pair in matches}
    for anchor, scores in zip(anchors, queries @ index.T):
        nearest = (others[i] for i in scores.indices[numpy.argsort(-scores.data)][:200])
        rivals = [b for b in nearest if b != anchor and frozenset((anchor, b)) not in known][:4]
        strangers = [b for b in sample(others, 2) if b != anchor and frozenset((anchor, b)) not in known]
        yield from ((anchor, b) for b in rivals + strangers)


def train(task, sides, matches):
    records = {record_id: record for side in sides for record_id, record in side.items()}
    model = (dedupe.RecordLink if len(sides) == 2 else dedupe.Dedupe)(variables(task, records.values()), in_memory=True)
    model.mark_pairs({"match": [(records[a], records[b]) for a, b in sample(matches, MATCHES)], "distinct": []})
    model.prepare_training(*(dict(sample(side.items(), TRAINING_RECORDS)) for side in sides))
    # Only the classifier reads non-matches. Added here, they are spared the indexing that active learning needs.
    model.training_pairs["distinct"] += [(records[a], records[b]) for a, b in non_matches(sides, matches)]
    model.train(recall=LARGE_TABLE_RECALL if len(records) > LARGE_TABLE else BLOCKING_RECALL)
    model.cleanup_training()
    return model


def links(model, scores, constraint, threshold):
    kept = scores[scores["score"] > threshold]
    chosen = getattr(model, constraint)(kept) if constraint and len(kept) else kept
    return [tuple(pair) for pair, _ in chosen]


def clusters(model, scores, threshold):
    return {member: number for number, (ids, _) in enumerate(model.cluster(scores, threshold)) for member in ids}


def main(task, train_folder, test_folder, out):
    random.seed(1)
    numpy.random.seed(1)
    sides, matches = read_sides(task, train_folder), read_matches(train_folder)
    model = train(task, sides, matches)
    scores = test_scores = model.score(model.pairs(*sides))
    if test_folder != train_folder:
        test_scores = model.score(model.pairs(*read_sides(task, test_folder)))

    if len(sides) == 2:
        choices = [(constraint, t) for constraint in ("one_to_one", "many_to_one", None) for t in [0, *THRESHOLDS]]
        best = max(choices, key=lambda choice: f1_of_pairs(links(model, scores, *choice), matches))
        write_csv(out, ["left_id", "right_id"], links(model, test_scores, *best))
    else:
        best = max(THRESHOLDS, key=lambda threshold: f1_of_clusters(clusters(model, scores, threshold), matches))
        write_csv(out, ["id", "cluster_id"], clusters(model, test_scores, best).items())


if __name__ == "__main__":
    main(*sys.argv[1:])
