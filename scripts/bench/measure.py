"""The time and memory of whole processes."""

import os
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass


@dataclass
class Measurement:
    output: str
    seconds: float
    megabytes: float


def once(command, limit):
    """The output and the wall-clock time, or None at the limit."""
    start = time.perf_counter()
    process = subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    # A timeout of `communicate` would poll for the exit, and so blur a time of milliseconds.
    alarm = threading.Timer(limit, os.killpg, [process.pid, signal.SIGKILL])
    alarm.start()
    try:
        output = process.communicate()[0]
    finally:
        seconds = time.perf_counter() - start
        alarm.cancel()
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
    return (output.decode(errors="replace"), seconds) if seconds < limit else None


def measure(command, limit, runs):
    """The median time of several runs, and the peak memory of a first one; None at the limit."""
    with tempfile.NamedTemporaryFile("r") as report:
        # GNU time is a small parent: a child of Python would start from Python's peak.
        first = once(["time", "-f", "%M", "-o", report.name, *command], limit)
        if first is None:
            return None
        megabytes = int(report.read().split()[-1]) / 1024
    output, seconds = first
    if seconds > 0.5:
        results = [first] + [once(command, limit) for _ in range(min(runs, 3) - 1)]
    else:
        results = [once(command, limit) for _ in range(runs)]
    median = statistics.median(result[1] if result else limit for result in results)
    outputs = {result[0] for result in results if result} | {output}
    return Measurement("\n".join(sorted(outputs)), median, megabytes) if median < limit else None
