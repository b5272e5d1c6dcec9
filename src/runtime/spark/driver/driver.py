"""Runs a selfsame prediction on Spark. Its one argument is the job (see job.ts), as JSON.

All matching is done by Node workers. The driver only says which stage reads what.
"""

import json
import math
import sys

from py4j.protocol import Py4JJavaError
from pyspark.errors import AnalysisException, IllegalArgumentException
from pyspark.sql import SparkSession
from selfsame_files import Place, check_output, open_table, publish
from selfsame_stages import SOURCE, Cluster, Mail, Refusal

INPUT_BYTES_PER_PARTITION = 5_000_000
WRONG_INPUT = 2


def predict(cluster, lines):
    """The whole pipeline. `stage[channels]` is what a stage sent on those channels."""
    run = cluster.run
    read = run("read", Mail(lines, SOURCE)["input"])
    run("survey", run("sample", read["blocks"])["sample"], alone=True)
    ordered = run("order", run("encode", read["blocks"])["encoded", "ids"])
    counted = run("count", ordered["terms", "grams"])

    keyed = run("key", ordered["records"], counted["totals"])
    corpus = keyed["corpus"]
    grouped = run("group", keyed["keys", "crowded"])
    lent = run("lend", grouped["groups"], run("choose", grouped["offers"])["wanted"])
    ranked, candidates = run("shortlist", corpus, lent["groups"]), []
    while ranked.unfinished:
        measured = run("measure", corpus, ranked["visits"])
        ranked = run("rank", corpus, ranked["shortlists"], measured["similarities"])
        candidates.append(ranked["candidates"])

    scored = run("score", corpus, run("pair", corpus, *candidates)["visits"])
    weighed = run("weigh", run("stand", scored["scores"])["standings", "contests"])
    connected = run("connect", weighed["links"])
    while connected.unfinished:
        connected = run("connect", connected["links"])

    gathered = run("gather", ordered["copies"], weighed["edges"], connected["links"])
    clustered = run("cluster", gathered["members", "edges"])
    listed = run("list", read["blocks"], run("number", clustered["placements"])["ranks"])
    run("summarise", alone=True)
    return {"matches": clustered["csv"], "clusters": listed["csv"]}


def open_files(spark, job):
    """The output folder, the lines of all tables, and their size in bytes."""
    try:
        out = Place(spark, job["out"])
        check_output(out)
        tables, sizes = zip(*(open_table(spark, side, source) for side, source in enumerate(job["sources"])))
    except (AnalysisException, IllegalArgumentException, Py4JJavaError) as fault:
        reason = str(getattr(fault, "java_exception", fault)).splitlines()[0]
        raise Refusal(f"Spark cannot open a file: {reason}\nCheck the tables and --out.") from None
    return out, spark.sparkContext.union(list(tables)), sum(sizes)


def main(job):
    spark = SparkSession.builder.getOrCreate()
    try:
        out, lines, size = open_files(spark, job)
        partitions = job.get("partitions") or math.ceil(max(size, 1) / INPUT_BYTES_PER_PARTITION)
        cluster = Cluster(spark.sparkContext, job, partitions)
        outputs = predict(cluster, lines)
        publish(out, outputs, cluster.summary())
        print(f"selfsame: summary {cluster.summary()}", flush=True)
    except Refusal as refusal:
        print(f"selfsame: refusal {json.dumps(str(refusal))}", flush=True)
        sys.exit(WRONG_INPUT)
    finally:
        spark.stop()


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
