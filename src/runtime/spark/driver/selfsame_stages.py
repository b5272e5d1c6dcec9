"""Runs a stage as one Node worker for each partition, and has Spark carry the frames (see frames.ts) between them."""

import json
import os
import struct
import subprocess
import tempfile
import threading
import time
from typing import NamedTuple

from pyspark import RDD, SparkFiles

HEADER = "<iiI16s"  # to, from, length, channel
HEADER_BYTES = struct.calcsize(HEADER)
EVERYONE = -1
# The step that the tables' own lines come from.
SOURCE = -1


class Refusal(Exception):
    """The input or the call is wrong."""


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
    files = {role: SparkFiles.get(name) for role, name in job["files"].items()}
    assignment = {"job": job, "stage": stage, "partition": partition, "partitions": partitions, "files": files}
    command = [os.environ.get("SELFSAME_NODE", "node"), SparkFiles.get("spark-worker.mjs"), stage]
    given, sent, faults = [0], 0, []

    def feed():
        try:
            with worker.stdin:
                worker.stdin.write(frame("assignment", json.dumps(assignment).encode()))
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
        worker.wait()
        feeder.join()
        # A worker that refuses its input reads no further, which breaks the pipe.
        if faults and not isinstance(faults[0], BrokenPipeError):
            raise faults[0]
        if worker.returncode != 0:
            errors.seek(0)
            said = errors.read()[-4000:].decode(errors="replace")
            raise RuntimeError(f"The Node worker for {stage} ended with {worker.returncode}.\n{said}")
    yield 0, frame("cost", json.dumps([sent, given[0]]).encode())


class Sent(NamedTuple):
    """What one step sent, as an RDD of (partition, (step, frame))."""

    rdd: RDD
    step: int
    unfinished: bool = False


class Cluster:
    """Runs stages. Their output lies in Spark's shuffle files, which Spark makes again if they are lost."""

    def __init__(self, context, job, partitions):
        self.context, self.job, self.partitions = context, job, partitions
        self.notices: dict[str, list[bytes]] = {}
        self.costs = []

    def run(self, stage, inputs, alone):
        """`inputs` says for each channel whose output to read. `alone` runs the first partition only."""
        print(f"selfsame: step {len(self.costs) + 1}, {stage}", flush=True)
        self.context.setJobDescription(stage)
        started, job, partitions, step = time.monotonic(), self.job, self.partitions, len(self.costs)
        wanted = {(sent.step, channel) for channel, sent in inputs.items()}
        notices = self.context.broadcast([data for frames in self.notices.values() for data in frames])

        def task(partition, pairs):
            def frames():
                yield from notices.value
                yield frame("messages")
                yield from (data for _, (sender, data) in pairs if (sender, channel_of(data)) in wanted)

            if partition == 0 or not alone:
                yield from ((to, (step, data)) for to, data in work((stage, partition, partitions, job), frames()))

        # All stages share one partitioner, so a union lays their partitions together, in the order of the inputs.
        rdds = list({sent.step: sent.rdd for sent in inputs.values()}.values()) or [self.context.parallelize([], 1)]
        source = self.context.union(rdds) if len(rdds) > 1 else rdds[0]
        output = source.mapPartitionsWithIndex(task).partitionBy(partitions, itself)
        heard = self.context.runJob(output, notices_in, [0])

        def said(channel):
            return sorted(body_of(data) for data in heard if channel_of(data) == channel)

        if said("refusal"):
            raise Refusal(said("refusal")[0].decode())
        sent, given = zip(*map(json.loads, said("cost") or [b"[0, 0]"]))
        memory = max(map(int, said("memory")), default=0)
        cost = {"shuffledBytes": sum(sent), "largestPartitionBytes": max(given), "workerBytes": memory}
        self.costs.append({"stage": stage, "seconds": round(time.monotonic() - started, 1), **cost})
        for channel in set(map(channel_of, heard)) - {"cost", "memory", "unfinished"}:
            earlier = self.notices.get(channel, []) if channel == "warning" else []
            self.notices[channel] = earlier + [data for data in heard if channel_of(data) == channel]
        return Sent(output, step, unfinished=bool(said("unfinished")))

    def reports(self) -> dict[str, str]:
        """The summary, and the model if one was trained, each as one line of JSON in ASCII."""
        said = {kind: json.loads(body_of(self.notices[kind][0])) for kind in ("summary", "model") if kind in self.notices}
        said["summary"].update(partitions=self.partitions, stages=self.costs)
        return {kind: json.dumps(report) for kind, report in said.items()}
