"""Processor time, which other work on the machine disturbs less than it does the clock's."""

import os
import subprocess
import sys
import tempfile
import time
import timeit

import codecay.api
from codecay.job import Job
from codecay.tables.store import TableStore


def best(work, repeat=5, number=1):
    return min(timeit.repeat(work, timer=time.process_time, number=number, repeat=repeat)) / number


def from_scratch(config, overrides=None):
    """The seconds of one run in Python, with its tables and without snapshots, and its result."""
    start = time.process_time()
    result = codecay.api.solve(Job(config, overrides), TableStore(memory_only=True))
    return time.process_time() - start, result


def command(*words, cache):
    """The seconds and the peak memory, in MB, of the command line in a process of its own."""
    # Bytecode is kept, as in any installed copy.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "CODECAY_CACHE": str(cache)}
    line = [sys.executable, "-m", "codecay", *map(str, words)]
    with tempfile.TemporaryFile("w+") as output:
        with subprocess.Popen(line, stdout=output, stderr=output, env=environment) as child:
            _, status, usage = os.wait4(child.pid, 0)
        if status:
            output.seek(0)
            raise RuntimeError(f"{' '.join(line[2:])} failed:\n{output.read()}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3
