"""Pairwise F1 on the training half, by which each peer's threshold is chosen."""

import csv
from collections import Counter
from pathlib import Path


def read_matches(folder):
    with open(Path(folder) / "matches.csv", newline="") as file:
        return [tuple(row) for row in csv.reader(file)][1:]


def f1_of_pairs(pairs, matches):
    return 2 * len(set(pairs) & set(matches)) / (len(pairs) + len(matches))


def f1_of_clusters(cluster_of, matches):
    """`cluster_of` maps ids to clusters, and may leave out records that stand alone."""
    found = sum(size * (size - 1) // 2 for size in Counter(cluster_of.values()).values())
    hits = sum(a in cluster_of and cluster_of[a] == cluster_of.get(b) for a, b in matches)
    return 2 * hits / (found + len(matches))


def write_csv(path, header, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
