"""Runs a selfsame prediction on Spark: spark-submit --files WORKER,MODEL spark-driver.py JOB

All matching is done by Node workers. This file only says which stage reads what, and has Spark carry their frames
(see frames.ts) from one partition to another.
"""

import json
import os
import re
import struct
import subprocess
import sys
import tempfile
import threading
import time
from itertools import groupby
from urllib.parse import unquote

from pyspark import SparkFiles
from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

HEADER = "<iiI16s"  # to, from, length, channel
HEADER_BYTES = struct.calcsize(HEADER)
EVERYONE = -1
CHUNK_BYTES = 1 << 18
INPUT_BYTES_PER_PARTITION = 6 << 20
PACKING = 4
SOURCE = -1
WRONG_INPUT = 2


class Refusal(Exception):
    """The input or the call is wrong."""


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


def frame(channel, body=b""):
    return struct.pack(HEADER, EVERYONE, EVERYONE, len(body), channel.encode()) + body


def channel_of(data):
    return struct.unpack_from(HEADER, data)[3].rstrip(b"\0").decode()


def body_of(data):
    return data[HEADER_BYTES :]


def notices_in(pairs):
    return [data for _, (_, data) in pairs if struct.unpack_from(HEADER, data)[0] == EVERYONE]


def itself(partition):
    return partition


def work(arguments, frames):
    """Pipes frames through a Node worker, and yields its own with their partitions. Any fault fails the task."""
    stage, partition, partitions, job = arguments
    files = SparkFiles.get("spark-worker.mjs"), SparkFiles.get(job["model"])
    node = os.environ.get("SELFSAME_NODE", "node")
    command = [node, files[0], stage, str(partition), str(partitions), json.dumps(job), files[1]]
    given, sent, faults = [0], 0, []

    def feed():
        try:
            with worker.stdin:
                for data in frames:
                    given[0] += len(data)
                    worker.stdin.write(data)
                worker.stdin.write(frame("end"))
        except Exception as fault:
            faults.append(fault)

    with tempfile.TemporaryFile() as errors:
        worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors)
        feeder = threading.Thread(target=feed, daemon=True)
        feeder.start()
        with worker.stdout:
            while len(header := worker.stdout.read(HEADER_BYTES)) == HEADER_BYTES:
                to, _, length, _ = struct.unpack(HEADER, header)
                sent += HEADER_BYTES + length
                # Notices go to the first partition, where the driver picks them up.
                yield max(to, 0), header + worker.stdout.read(length)
        _, status, usage = os.wait4(worker.pid, 0)
        worker.returncode = os.waitstatus_to_exitcode(status)
        feeder.join()
        # A worker that refuses its input reads no further, which breaks the pipe.
        if faults and not isinstance(faults[0], BrokenPipeError):
            raise faults[0]
        if worker.returncode != 0:
            errors.seek(0)
            said = errors.read()[-4000:].decode(errors="replace")
            raise RuntimeError(f"The Node worker for {stage} ended with {worker.returncode}.\n{said}")
    memory = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    yield 0, frame("cost", json.dumps([sent, given[0], memory]).encode())


class Mail:
    """What one step sent on some channels, within an RDD of (partition, (step, frame))."""

    def __init__(self, rdd, step, channels=(), unfinished=False):
        self.rdd, self.step, self.channels, self.unfinished = rdd, step, channels, unfinished

    def __getitem__(self, channels):
        return Mail(self.rdd, self.step, (channels,) if isinstance(channels, str) else channels)


class Cluster:
    """Runs stages. Their output lies in Spark's shuffle files, which Spark makes again if they are lost."""

    def __init__(self, context, job, partitions):
        self.context, self.job, self.partitions = context, job, partitions
        self.notices, self.costs = [], []

    def run(self, stage, *inputs, alone=False):
        """`alone` runs the first partition only."""
        print(f"selfsame: step {len(self.costs) + 1}, {stage}", flush=True)
        self.context.setJobDescription(stage)
        started, job, partitions, step = time.monotonic(), self.job, self.partitions, len(self.costs)
        wanted = {(mail.step, channel) for mail in inputs for channel in mail.channels}
        notices = self.context.broadcast(list(self.notices))

        def task(partition, pairs):
            def frames():
                yield from notices.value
                yield frame("mail")
                yield from (data for _, (sender, data) in pairs if (sender, channel_of(data)) in wanted)

            if partition == 0 or not alone:
                yield from ((to, (step, data)) for to, data in work((stage, partition, partitions, job), frames()))

        # All stages share one partitioner, so a union lays their partitions together, in the order of the inputs.
        rdds = [mail.rdd for mail in inputs] or [self.context.parallelize([], 1)]
        source = self.context.union(rdds) if len(rdds) > 1 else rdds[0]
        output = source.mapPartitionsWithIndex(task).partitionBy(partitions, itself)
        heard = self.context.runJob(output, notices_in, [0])

        def said(channel):
            return sorted(body_of(data) for data in heard if channel_of(data) == channel)

        if said("refusal"):
            raise Refusal(said("refusal")[0].decode())
        sent, given, memory = zip(*map(json.loads, said("cost") or [b"[0, 0, 0]"]))
        cost = {"shuffledBytes": sum(sent), "largestPartitionBytes": max(given), "workerBytes": max(memory)}
        self.costs.append({"stage": stage, "seconds": round(time.monotonic() - started, 1), **cost})
        self.notices += [data for data in heard if channel_of(data) not in ("cost", "unfinished")]
        return Mail(output, step, unfinished=bool(said("unfinished")))

    def summary(self):
        figures = next(json.loads(body_of(data)) for data in self.notices if channel_of(data) == "summary")
        return json.dumps({**figures, "partitions": self.partitions, "stages": self.costs})


def cell(field):
    """A Parquet column in the text that the embedded engine gives it, where JSON would give another."""
    column, kind = F.col("`" + field.name.replace("`", "``") + "`"), field.dataType.typeName()
    if kind in ("long", "decimal"):
        column = column.cast("string")
    elif kind.startswith("timestamp"):
        column = F.date_format(column, "yyyy-MM-dd'T'HH:mm:ss.SSS'Z'")
        column = F.regexp_replace(column, r"T00:00:00\.000Z|\.000(?=Z)", "")
    elif kind == "binary":
        column = F.lower(F.hex(column))
    elif kind in ("float", "double"):
        column = F.when(~F.isnan(column), column)
    return column.alias(field.name)


def open_table(spark, side, source):
    """A table's lines as frames of input for the stage "read", and roughly how many bytes they come to."""
    # Only a reader that starts at the top of a CSV file can know which line breaks are inside quotes.
    unsplit = spark.newSession()
    for setting in ("maxPartitionBytes", "openCostInBytes"):
        unsplit.conf.set(f"spark.sql.files.{setting}", 1 << 42)
    table = unsplit.read.text(source["path"], lineSep="\n")
    files = table.inputFiles()
    named = any(re.search(r"\.(parquet|parq|pq)$", file, re.I) for file in files)
    kind = "parquet" if source.get("format", named and "parquet") == "parquet" else "text"
    line = F.col("value")
    if kind == "parquet":
        spark.conf.set("spark.sql.session.timeZone", "UTC")
        table = spark.read.parquet(source["path"])
        line = F.to_json(F.struct(*map(cell, table.schema.fields)), {"ignoreNullFields": "false"})

    def pieces(rows):
        for (file, start), own in groupby(rows, lambda row: row[:2]):
            name = unquote(re.sub("^file:/+", "/", file))
            yield json.dumps({"side": side, "file": name, "start": start, "format": kind}).encode()
            chunk = bytearray(next(own)[2])
            for row in own:
                if len(chunk) >= CHUNK_BYTES:
                    yield bytes(chunk)
                    chunk.clear()
                chunk += b"\n"
                chunk += row[2]
            yield bytes(chunk) or b"\n"
            yield b""

    rows = table.select("_metadata.file_path", "_metadata.file_block_start", line.cast("binary")).rdd
    packed = kind == "parquet" or any(file.endswith((".gz", ".bz2", ".zst")) for file in files)
    size = sum(Place(spark, unquote(file)).size() for file in files) * (PACKING if packed else 1)
    return rows.mapPartitions(pieces).map(lambda body: (0, (SOURCE, frame("input", body)))), size


class Place:
    """A path on any file system that Spark can reach."""

    def __init__(self, spark, name):
        context = spark.sparkContext
        self.spark, self.name, self.path = spark, name, context._jvm.org.apache.hadoop.fs.Path(name)
        self.files = self.path.getFileSystem(context._jsc.hadoopConfiguration())
        self.files.setWriteChecksum(False)

    def __truediv__(self, child):
        return Place(self.spark, f"{self.name}/{child}")

    def size(self):
        return self.files.getFileStatus(self.path).getLen()

    def names(self):
        found = self.files.listStatus(self.path) if self.files.exists(self.path) else []
        return [status.getPath().getName() for status in found]

    def move(self, target):
        if not self.files.rename(self.path, target.path):
            raise OSError(f"{self.name} could not be moved to {target.name}.")

    def write(self, text):
        stream = self.files.create(self.path)
        stream.write(bytearray(text.encode()))
        stream.close()

    def delete(self):
        self.files.delete(self.path, True)


def publish(out, outputs, summary):
    """Writes everything aside first. _SUCCESS comes last, and a failure takes back what was written."""
    aside = out / "_incomplete"
    try:
        for name, mail in outputs.items():
            # Spark ends each chunk with the line break that is cut off here.
            chunks = mail.rdd.values().values().filter(lambda data: channel_of(data) == "csv")
            chunks.map(lambda data: body_of(data)[:-1]).saveAsTextFile((aside / name).name)
            (aside / name / "_SUCCESS").delete()
            for part in (aside / name).names():
                (aside / name / part).move(aside / name / re.sub(r"^part-\d+", r"\g<0>.csv", part))
        for name in outputs:
            (aside / name).move(out / name)
        (out / "_summary.json").write(summary + "\n")
        (out / "_SUCCESS").write("")
    except BaseException:
        for name in ("_SUCCESS", "_summary.json", *outputs):
            (out / name).delete()
        raise
    finally:
        aside.delete()


def main(job):
    spark = SparkSession.builder.getOrCreate()
    context = spark.sparkContext
    try:
        out = Place(spark, job["out"])
        if out.names():
            raise Refusal(f"{out.name} is there already.\nGive --out a folder that is new or empty.")
        try:
            tables, sizes = zip(*(open_table(spark, side, source) for side, source in enumerate(job["sources"])))
        except AnalysisException as fault:
            raise Refusal(f"Spark cannot open a table: {str(fault).splitlines()[0]}\nCheck its path.") from None
        needed = -(-sum(sizes) // INPUT_BYTES_PER_PARTITION)
        cluster = Cluster(context, job, job.get("partitions") or max(needed, 1))
        outputs = predict(cluster, context.union(list(tables)))
        publish(out, outputs, cluster.summary())
        print(f"selfsame: summary {cluster.summary()}", flush=True)
    except Refusal as refusal:
        print(f"selfsame: refusal {json.dumps(str(refusal))}", flush=True)
        sys.exit(WRONG_INPUT)
    finally:
        spark.stop()


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
