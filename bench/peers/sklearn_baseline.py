"""The cosine baseline as scikit-learn's sparse product. Prints the best threshold and its F1 as JSON.

usage: sklearn_baseline.py LEFT.csv RIGHT.csv LABELS.csv STOPWORDS.txt
"""

import csv
import json
import sys
from pathlib import Path

import numpy
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.preprocessing import normalize


def read(path):
    with open(path, newline="", encoding="latin-1") as file:
        return list(csv.reader(file))[1:]


def main(left_path, right_path, labels_path, stopwords_path):
    left, right, labels = read(left_path), read(right_path), read(labels_path)
    vectorizer = CountVectorizer(token_pattern=r"[a-z0-9_]+", stop_words=Path(stopwords_path).read_text().split())
    # A record's text is its title, description and manufacturer. IDF is N / n(t), with no logarithm.
    counts = vectorizer.fit_transform(" ".join(row[1:4]) for row in left + right)
    vectors = normalize(counts.multiply(counts.shape[0] / counts.getnnz(axis=0)).tocsr())
    scores = vectors[: len(left)] @ vectors[len(left) :].T

    left_row, right_row = ({row[0]: place for place, row in enumerate(table)} for table in (left, right))
    true_scores = numpy.asarray(scores[[left_row[a] for a, _ in labels], [right_row[b] for _, b in labels]]).ravel()
    steps = numpy.arange(1, 101) / 100

    def at_least(values):
        return numpy.histogram(values, numpy.append(steps, numpy.inf))[0][::-1].cumsum()[::-1]

    f1 = 2 * at_least(true_scores) / (at_least(scores.data) + len(labels))
    print(json.dumps({"candidates": scores.nnz, "threshold": steps[f1.argmax()], "f1": f1.max()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
