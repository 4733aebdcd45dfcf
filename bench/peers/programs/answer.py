"""Answers the benchmark's requests for an engine that runs on Python. ../line-session.ts defines them."""

import json
import sys
import time
from functools import cache, partial
from pathlib import Path

# The engines print as they work, and only replies may reach the benchmark.
replies, sys.stdout = sys.stdout, sys.stderr


def answer(prepare):
    """`prepare` loads a job's definitions, and returns the function that turns a map's file into bytes to bytes."""
    cases = []

    def perform(request):
        if request["op"] == "prepare":
            compile_map = cache(prepare(request["job"]))
            for case in request["job"]["cases"]:
                cases.append(partial(compile_map(case["map"]), Path(case["input"]).read_bytes()))
            return {}
        if request["op"] == "run":
            Path(request["output"]).write_bytes(cases[request["index"]]())
            return {}
        start = time.perf_counter()
        for _ in range(request["passes"]):
            for index in request["indexes"]:
                cases[index]()
        return {"value": (time.perf_counter() - start) * 1000}

    for line in sys.stdin:
        try:
            reply = perform(json.loads(line))
        except BaseException as error:  # MaLaC-HD raises BaseException itself.
            reply = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(reply), file=replies, flush=True)
