"""Runs a selfsame job on Spark. Its one argument is the job (see job.ts), as gzipped JSON in base64url.

All matching is done by Node workers. The driver only follows the job's steps (see steps.ts).
"""

import base64
import gzip
import json
import math
import sys
from typing import Any

from py4j.protocol import Py4JJavaError
from pyspark import RDD
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession
from selfsame_files import Place, check_output, open_table, publish
from selfsame_stages import SOURCE, Cluster, Refusal, Sent

# What a worker holds in some hundreds of megabytes, with the records that it borrows. Each pair of partitions exchanges
# messages, so fewer and larger ones cost less.
INPUT_BYTES_PER_PARTITION = 16_000_000
# Below this, starting the workers takes longer than their work.
LEAST_BYTES_PER_PARTITION = 4_000_000
WRONG_INPUT = 2

Job = dict[str, Any]


def follow(cluster: Cluster, steps: list[dict[str, Any]], lines: RDD) -> dict[str, Sent]:
    """Runs the steps. Gives, for each channel, what the latest step to send on it sent."""
    latest = {"input": Sent(lines, SOURCE)}
    for step in steps:
        again = "given" not in step or step["given"] in cluster.notices
        while again:
            sent = cluster.run(step["stage"], {name: latest[name] for name in step["reads"]}, step.get("alone", False))
            latest.update(dict.fromkeys(step["sends"], sent))
            again = step.get("repeats", False) and sent.unfinished
    return latest


def open_files(spark: SparkSession, job: Job) -> tuple[dict[str, Place], RDD, int]:
    """The folder of each output, the lines of all tables, and their size in bytes."""
    try:
        out = Place(spark, job["out"])
        check_output(out, "--out")
        folders = {name: out / name for name in ("matches", "clusters")}
        if "merged" in job:
            folders["merged"] = Place(spark, job["merged"])
            check_output(folders["merged"], "--merged")
            if any(folders["merged"].holds(place) for place in (out, folders["matches"], folders["clusters"])):
                raise Refusal(f"--merged would write over the other results.\nName another, such as {out.name}/merged.")
        tables, sizes = zip(*(open_table(spark, number, source) for number, source in enumerate(job["sources"])))
    except (PySparkException, Py4JJavaError) as fault:
        reason = str(getattr(fault, "java_exception", fault)).splitlines()[0]
        raise Refusal(f"Spark cannot open a file: {reason}\nCheck the tables and --out.") from None
    return folders, spark.sparkContext.union(list(tables)), sum(sizes)


def count_partitions(size: int, cores: int) -> int:
    """Enough to fit in memory, and then a multiple of the cores, so that none idles through the last wave of a step."""
    needed = math.ceil(max(size, 1) / INPUT_BYTES_PER_PARTITION)
    return min(math.ceil(needed / cores) * cores, math.ceil(max(size, 1) / LEAST_BYTES_PER_PARTITION))


def run(spark: SparkSession, job: Job) -> dict[str, str]:
    """Does the job, and gives its reports."""
    folders, lines, size = open_files(spark, job)
    partitions = job.get("partitions") or count_partitions(size, spark.sparkContext.defaultParallelism)
    cluster = Cluster(spark.sparkContext, job, partitions)
    latest = follow(cluster, job["steps"], lines)
    reports = cluster.reports()
    outputs = {name: (latest[name].rdd, folder) for name, folder in folders.items()}
    publish(Place(spark, job["out"]), outputs, reports, job.get("token", ""))
    return reports


def check(spark: SparkSession, job: Job) -> dict[str, str]:
    """The reports that the job left, if it came to its end."""
    out = Place(spark, job["out"])
    names = out.names()
    if "_SUCCESS" not in names or (out / "_SUCCESS").read() != job["token"]:
        return {}
    return {kind: (out / f"_{kind}.json").read().strip() for kind in ("summary", "model") if f"_{kind}.json" in names}


def main(job: Job) -> None:
    spark = SparkSession.builder.getOrCreate()
    try:
        for kind, text in (check if job.get("check") else run)(spark, job).items():
            print(f"selfsame: {kind} {text}", flush=True)
    except Refusal as refusal:
        print(f"selfsame: refusal {json.dumps(str(refusal))}", flush=True)
        sys.exit(WRONG_INPUT)
    finally:
        spark.stop()


if __name__ == "__main__":
    main(json.loads(gzip.decompress(base64.urlsafe_b64decode(sys.argv[1] + "=="))))
