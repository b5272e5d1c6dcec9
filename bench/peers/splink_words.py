"""Free text for Splink, whose authors advise arrays of words, weighted by rarity, in comparisons and blocking."""

import splink.comparison_level_library as levels
from splink import block_on
from splink.comparison_library import CustomComparison

SHARE_RARE_WORD = block_on("rare_words", arrays_to_explode=["rare_words"])
LIMITS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)


def add_words(connection, column, blocks):
    """Adds `<column>_words`, with a weight for each, and if `blocks`, each record's rarest words that others share."""
    rare = ", list(word order by uses, word) filter (uses > 1)[:4] as rare_words" if blocks else ""
    connection.execute(f"""
        create or replace macro cosine(a, b) as coalesce(list_sum(list_transform(
            list_filter(a.words, lambda w: list_contains(b.words, w)),
            lambda w: a.weights[list_position(a.words, w)] * b.weights[list_position(b.words, w)])), 0);
        create or replace table records as
        with split as (select distinct id, unnest(string_split({column}, ' ')) as word from records),
        counted as (select *, count(*) over (partition by word) as uses from split),
        weighed as (select *, ln(1 + (select count(*) from records) / uses) as idf from counted),
        scaled as (select *, idf / sqrt(sum(idf * idf) over (partition by id)) as weight from weighed),
        gathered as (
            select id, {{words: list(hash(word) order by word), weights: list(weight order by word)}} as {column}_words
            {rare} from scaled group by id)
        select * from records left join gathered using (id)""")


def word_comparison(column):
    """Levels of TF-IDF cosine, from the lowest up, so that most pairs leave at the first."""
    words = f"{column}_words"
    steps = [levels.CustomLevel(f"cosine({words}_l, {words}_r) < {limit}") for limit in LIMITS]
    return CustomComparison([levels.NullLevel(words), *steps, levels.ElseLevel()], output_column_name=column)
