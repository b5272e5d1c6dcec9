"""Splink on DuckDB, from CSV files to clusters or links.

usage: run_splink.py train TASK FOLDER MODEL.json
       run_splink.py predict TASK FOLDER MODEL.json OUT.csv
"""

import json
import logging
import sys
from pathlib import Path

import duckdb
from splink import DuckDBAPI, Linker, SettingsCreator

import tables
from splink_settings import SETTINGS, exact
from splink_words import add_words, word_comparison
from tuning import f1_of_clusters, f1_of_pairs, read_matches, write_csv

LOWEST_WEIGHT = -15
COARSE_WEIGHTS = range(-12, 25, 4)
# A column of longer values is compared word by word.
MOST_EXACT_WORDS = 3


class Job:
    """One folder's tables, loaded for Splink."""

    def __init__(self, task, folder, every_column=False, more_texts=()):
        self.connection = duckdb.connect()
        further = tables.further_columns(self.connection, task, folder) if every_column else {}
        self.linking = tables.load(self.connection, task, folder, further)
        self.others = [*SETTINGS[task].left_out, *further] if every_column else []
        for place, column in enumerate([*SETTINGS[task].texts, *more_texts]):
            add_words(self.connection, column, blocks=place == 0 and column in SETTINGS[task].texts)
        self.sizes = [size for (size,) in self.connection.sql("select count(*) from records group by side").fetchall()]
        self.database = DuckDBAPI(self.connection)

    def mean_words(self, column):
        """None for a column that is empty."""
        return self.connection.sql(f"select avg(len(string_split({column}, ' '))) from records").fetchall()[0][0]

    def linker(self, settings):
        names = ["side0", "side1"] if self.linking else ["side0"]
        for side, name in enumerate(names):
            self.connection.execute(f"create view {name} as select * exclude (side) from records where side = {side}")
        inputs = [self.database.register(name, dataset_display_name=name) for name in names]
        return Linker(inputs, settings, log_level=logging.ERROR)

    def prior(self, matches_per_record):
        """The chance that two random records match, which falls as a table grows."""
        pairs = self.sizes[0] * (self.sizes[1] if self.linking else (self.sizes[0] - 1) / 2)
        return matches_per_record * sum(self.sizes) / pairs

    def register_labels(self, linker, folder):
        sources = "'side0' as source_dataset_l, 'side1' as source_dataset_r," if self.linking else ""
        query = f"create table labels as select {sources} left_id as id_l, right_id as id_r from read_csv(?)"
        self.connection.execute(query, [str(Path(folder) / "matches.csv")])
        return linker.table_management.register_labels_table(self.database.register("labels"))


def clusters(linker, scored, weight):
    found = linker.clustering.cluster_pairwise_predictions_at_threshold(scored, threshold_match_weight=weight)
    return found.as_duckdbpyrelation()


def links(linker, scored, weight, one_to_one):
    if not one_to_one:
        return scored.as_duckdbpyrelation().filter(f"match_weight >= {weight}").select("id_l, id_r").fetchall()
    best = linker.clustering.cluster_using_single_best_links(scored, ["side0", "side1"], threshold_match_weight=weight)
    members = best.as_duckdbpyrelation().aggregate("list(id order by source_dataset)", "cluster_id").fetchall()
    return [tuple(ids) for (ids,) in members if len(ids) == 2]


def tune(f1_at):
    """The best F1 and its match weight, from a coarse search and then finer ones."""
    tried = {weight: f1_at(weight) for weight in COARSE_WEIGHTS}
    for step in (2, 1):
        best = max(tried, key=tried.get)
        tried |= {weight: f1_at(weight) for weight in (best - step, best + step)}
    return max((f1, weight) for weight, f1 in tried.items())


def fit(task, folder, every_column):
    """A model, or None if the task's own comparisons leave no column out."""
    job, matches, chosen = Job(task, folder, every_column), read_matches(folder), SETTINGS[task]
    if every_column and not job.others:
        return None
    lengths = {column: words for column in job.others if (words := job.mean_words(column))}
    texts = [column for column, words in lengths.items() if words > MOST_EXACT_WORDS]
    for column in texts:
        add_words(job.connection, column, blocks=False)
    others = [word_comparison(column) if column in texts else exact(column) for column in lengths]
    matches_per_record = len(matches) / sum(job.sizes)
    linker = job.linker(
        SettingsCreator(
            link_type="link_only" if job.linking else "dedupe_only",
            unique_id_column_name="id",
            comparisons=[*map(word_comparison, chosen.texts), *chosen.comparisons, *others],
            blocking_rules_to_generate_predictions=chosen.blocking,
            probability_two_random_records_match=job.prior(matches_per_record),
            retain_matching_columns=False,
        )
    )
    linker.training.estimate_u_using_random_sampling(max_pairs=5e6 if chosen.texts or texts else 5e7, seed=1)
    linker.training.estimate_m_from_pairwise_labels(job.register_labels(linker, folder))
    scored = linker.inference.predict(threshold_match_weight=LOWEST_WEIGHT)

    def f1_at(weight, one_to_one):
        if job.linking:
            return f1_of_pairs(links(linker, scored, weight, one_to_one), matches)
        return f1_of_clusters(dict(clusters(linker, scored, weight).select("id, cluster_id").fetchall()), matches)

    modes = (False, True) if job.linking else (False,)
    f1, weight, one_to_one = max((*tune(lambda weight: f1_at(weight, mode)), mode) for mode in modes)
    model = {"trainingF1": f1, "weight": weight, "oneToOne": one_to_one, "matchesPerRecord": matches_per_record}
    return model | {"everyColumn": every_column, "moreTexts": texts, "settings": linker.misc.save_model_to_json()}


def train(task, folder, model_path):
    """Columns that go together can mislead Splink, so it keeps the better of every column and the chosen ones."""
    models = [model for every_column in (False, True) if (model := fit(task, folder, every_column))]
    Path(model_path).write_text(json.dumps(max(models, key=lambda model: model["trainingF1"])))


def predict(task, folder, model_path, out):
    model = json.loads(Path(model_path).read_text())
    job = Job(task, folder, model["everyColumn"], model["moreTexts"])
    prior = job.prior(model["matchesPerRecord"])
    linker = job.linker(model["settings"] | {"probability_two_random_records_match": prior})
    scored = linker.inference.predict(threshold_match_weight=model["weight"])
    if job.linking:
        write_csv(out, ["left_id", "right_id"], links(linker, scored, model["weight"], model["oneToOne"]))
    else:
        clusters(linker, scored, model["weight"]).write_csv(out)


if __name__ == "__main__":
    {"train": train, "predict": predict}[sys.argv[1]](*sys.argv[2:])
