#!/usr/bin/env python3
"""Holds lindley's predictions against a real server, and prints a table in Markdown.

`measure` sends a seeded load through nginx to gunicorn workers that sleep, makes each change
for real, and keeps the logs. It takes about four minutes, and needs nginx and gunicorn.
`predict` asks $LINDLEY, or else target/release/lindley, about the same changes, giving it only
the logs of the unchanged server. The default is both.
"""

import argparse
import json
import math
import os
import random
import signal
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from accuracy_rig import Experiment, Request, RigError, log_path, run

ROOT = Path(__file__).resolve().parent.parent
LINDLEY = os.environ.get("LINDLEY", str(ROOT / "target" / "release" / "lindley"))

WORKERS = 4
# The light load: from, to (seconds) and requests a second. The busy load is twice this, and
# in its rushes 45 requests a second of 69 ms each keep 4 workers 78% busy.
LIGHT = [(0, 20, 12.0), (20, 35, 22.5), (35, 60, 12.0), (60, 75, 22.5), (75, 100, 12.0)]
# Path, share of the requests, and the mean (ms) and coefficient of variation of a lognormal sleep.
ROUTES = [
    ("/api/items/{}", 0.55, 35.0, 0.6),
    ("/search", 0.20, 80.0, 0.8),
    ("/checkout", 0.15, 220.0, 0.5),
    ("/ping", 0.10, 1.0, 0.3),
]
SLOW = "/checkout"
TOO_LATE = 0.010  # a p99 of lateness above this many seconds means that the machine was busy

REPLICATIONS = ["--replications", "20"]
LOGGED = ["--logged-servers", str(WORKERS)]


@dataclass(frozen=True)
class Reading:
    """What lindley is given: which of the two logs, and what it is told of the server."""

    stamps: str
    flags: Sequence[str]


READINGS = {
    "a": Reading("ms", []),
    "b": Reading("s", [*LOGGED, "--logged-as", "fcfs", *REPLICATIONS]),
    "c": Reading("s", [*LOGGED, *REPLICATIONS]),
}


@dataclass(frozen=True)
class Change:
    title: str
    log: str  # the experiment that lindley reads
    flags: Sequence[str]
    outcomes: Sequence[str]  # the experiments that made the change for real


def to_workers(count: int) -> Change:
    return Change(f"{WORKERS} → {count} workers", "busy-4", ["--servers", str(count)], [f"busy-{count}"])


def to_traffic(factor: int) -> Change:
    outcomes = [f"light-x{factor}-{draw}" for draw in DRAWS[factor]]
    return Change(f"light traffic × {factor}", "light", ["--traffic", str(factor), *REPLICATIONS], outcomes)


DRAWS = {2: [1, 2, 3], 3: [1, 2]}  # by the multiple of the light rate
CHANGES = [
    *map(to_workers, (3, 6, 8)),
    Change(f"`{SLOW}` twice as fast", "busy-4", ["--class", "route", "--scale-service", f"{SLOW}=0.5"], ["busy-faster"]),
    *map(to_traffic, DRAWS),
]
# The largest error of the mean that each reading may have.
GOALS = [
    ("more workers", [to_workers(6), to_workers(8)], {"a": 0.05, "b": 0.10}),
    ("one worker fewer", [to_workers(3)], {"a": 0.15, "b": 0.35}),
]


def load(seed: str, factor: float) -> list[Request]:
    """Poisson arrivals at `factor` times the light rate."""
    rng = random.Random(seed)
    shares = [share for _, share, _, _ in ROUTES]
    requests = []
    for start, end, rate in LIGHT:
        at = float(start)
        while (at := at + rng.expovariate(rate * factor)) < end:
            path, _, mean, cv = rng.choices(ROUTES, shares)[0]
            variance = math.log(1 + cv**2)
            ms = rng.lognormvariate(math.log(mean) - variance / 2, math.sqrt(variance))
            requests.append(Request(at, path.format(rng.randrange(1, 10_000)), ms))
    return requests


def rounds() -> list[list[Experiment]]:
    """Two rounds, since all the experiments at once would crowd a small machine."""
    busy = load("busy", 2)
    faster = [replace(request, ms=request.ms / 2) if request.path == SLOW else request for request in busy]
    same = [Experiment(f"busy-{count}", count, busy) for count in (WORKERS, 3, 6, 8)]
    fresh = [
        Experiment(name, WORKERS, load(name, factor)) for factor in DRAWS for name in to_traffic(factor).outcomes
    ]
    return [[*same, Experiment("busy-faster", WORKERS, faster), Experiment("light", WORKERS, load("light", 1))], fresh]


def p99(values: Sequence[float]) -> float:
    """By nearest rank."""
    return sorted(values)[math.ceil(0.99 * len(values)) - 1]


def responses(work: Path, name: str) -> list[float]:
    """nginx's $request_time of every request, in seconds."""
    log = log_path(work, name, "ms")
    if not log.exists():
        sys.exit(f"{log} is missing: run `accuracy.py measure` first")
    return [float(line.rpartition(" ")[2]) for line in log.read_text().splitlines()]


def ms(seconds: float) -> str:
    return f"{1000 * seconds:.1f}" if seconds < 0.09995 else f"{1000 * seconds:.0f}"


def measure(work: Path) -> None:
    """It reports on standard error, which leaves standard output to the table."""
    for experiments in rounds():
        print(f"running {', '.join(experiment.name for experiment in experiments)}", file=sys.stderr)
        for experiment, lateness in zip(experiments, run(work, experiments)):
            times = responses(work, experiment.name)
            warning = ": too late to trust, run it again on an idle machine" if p99(lateness) > TOO_LATE else ""
            print(
                f"  {experiment.name}: {len(times)} requests, mean {ms(fmean(times))} ms, p99 {ms(p99(times))} ms; "
                f"lateness p99 {ms(p99(lateness))} ms, max {ms(max(lateness))} ms{warning}",
                file=sys.stderr,
            )


def replay(work: Path, change: Change, reading: Reading) -> Any:
    """lindley's JSON, or None if it refuses, in which case its message is passed on."""
    flags = [*reading.flags, *change.flags]
    if all(REPLICATIONS[0] in own for own in (reading.flags, change.flags)):
        at = flags.index(REPLICATIONS[0])
        del flags[at : at + len(REPLICATIONS)]
    log = log_path(work, change.log, reading.stamps)
    command = [LINDLEY, "replay", str(log), "--preset", "nginx", *flags, "--format", "json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(f"{' '.join(command)}\n{done.stderr.rstrip()}", file=sys.stderr)
        return None
    return json.loads(done.stdout)


def cells(change: Change, result: Any, error: float | None) -> list[str]:
    """The mean, the p99 and the error of the mean."""
    if error is None:
        return ["failed", "", ""]
    mean = ms(result["response"]["mean"])
    if "--traffic" in change.flags:
        spread = result["ranges"]["response"]["mean"]
        mean += f" ({ms(spread['low'])} to {ms(spread['high'])})"
    return [mean, ms(result["response"]["p99"]), f"{error:+.1%}"]


def row(texts: Sequence[str]) -> None:
    print(f"| {' | '.join(texts)} |", flush=True)


def predict(work: Path) -> None:
    names = {name for change in CHANGES for name in (change.log, *change.outcomes)}
    measured = {name: responses(work, name) for name in sorted(names)}
    errors: dict[tuple[str, str], float | None] = {}
    heads = ["measured mean", "p99", "(a) mean", "p99", "error", "(b) mean", "p99", "error", "(c) mean", "error"]
    row(["change", *heads])
    row(["---"] + ["---:"] * len(heads))
    for change in CHANGES:
        draws = [measured[name] for name in change.outcomes]
        truth = fmean(map(fmean, draws))
        texts = [change.title, ", ".join(ms(fmean(draw)) for draw in draws), ", ".join(ms(p99(draw)) for draw in draws)]
        for key, reading in READINGS.items():
            result = replay(work, change, reading)
            error = errors[change.title, key] = None if result is None else result["response"]["mean"] / truth - 1
            mean, tail, off = cells(change, result, error)
            texts += [mean, off] if key == "c" else [mean, tail, off]
        row(texts)

    print("\nTimes are responses in ms. With several draws, the error is against the mean of their means.\n")
    for name in dict.fromkeys(change.log for change in CHANGES):
        times = measured[name]
        print(f"- The log `{name}`: {len(times)} requests, mean {ms(fmean(times))}, p99 {ms(p99(times))}")
    for key, reading in READINGS.items():
        stamps = "Millisecond" if reading.stamps == "ms" else "Whole-second"
        print(f"- ({key}) {stamps} stamps, `{' '.join(['--preset', 'nginx', *reading.flags])}`")
    print("\nGoals for the mean:\n")
    for title, changes, limits in GOALS:
        for key, limit in limits.items():
            own = [errors[change.title, key] for change in changes]
            met = all(error is not None and abs(error) <= limit for error in own)
            shown = ", ".join("failed" if error is None else f"{error:+.1%}" for error in own)
            print(f"- {title}, ({key}), within {limit:.0%}: {'met' if met else 'NOT met'} ({shown})")
    if None in errors.values():
        sys.exit("lindley failed on some of the predictions")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("step", nargs="?", choices=["measure", "predict"], help="only this step")
    parser.add_argument(
        "--work", type=Path, default=ROOT / "target" / "bench" / "accuracy", metavar="FOLDER",
        help="where the logs and the servers' files go (default: target/bench/accuracy)",
    )
    arguments = parser.parse_args()
    # These signals unwind as Ctrl-C does, which stops the servers.
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    try:
        if arguments.step != "predict":
            measure(arguments.work.resolve())
        if arguments.step != "measure":
            predict(arguments.work.resolve())
    except (RigError, OSError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
