"""Writes one of the benchmark's traces: M/M/1 at intensity 0.8, with six decimals.

usage: traces.py csv|classes|iso|parquet JOBS FILE     (FILE may be - for csv)
"""

import sys
from collections.abc import Iterator

import numpy as np
import polars as pl

PART = 1_000_000
MICRO = 1_000_000


def parts(jobs: int) -> Iterator[pl.DataFrame]:
    """Arrivals and service times in whole microseconds."""
    random, last = np.random.default_rng(1952), 0
    for done in range(0, jobs, PART):
        count = min(PART, jobs - done)
        arrival = last + np.cumsum(np.rint(random.exponential(MICRO, count)).astype(np.int64))
        service = np.rint(random.exponential(0.8 * MICRO, count)).astype(np.int64)
        last = arrival[-1]
        yield pl.DataFrame({"arrival": arrival, "service": service})


def in_seconds(part: pl.DataFrame) -> pl.DataFrame:
    # NumPy divides; Polars would multiply by a rounded reciprocal.
    return pl.DataFrame({name: part[name].to_numpy() / MICRO for name in part.columns})


def as_log(part: pl.DataFrame) -> pl.DataFrame:
    """ISO stamps, and a dozen columns that are not needed."""
    stamp = (pl.col("arrival") + 1_700_000_000 * MICRO).cast(pl.Datetime("us"))
    key = pl.col("service")
    return part.select(
        id=pl.int_range(pl.len()),
        arrival=stamp.dt.strftime("%Y-%m-%dT%H:%M:%S%.6fZ"),
        host=pl.format("web-{}", key % 16),
        method=pl.lit("GET"),
        path=pl.format("/api/v1/items/{}", key % 9973),
        status=200 + key % 3,
        service=key / MICRO,
        bytes=key % 65536,
        user=pl.format("u{}", key % 5000),
        region=pl.lit("eu-west"),
        cache=pl.when(key % 2 == 0).then(pl.lit("HIT")).otherwise(pl.lit("MISS")),
        retries=key % 2,
        protocol=pl.lit("HTTP/2"),
        shard=key % 64,
    )


def main(kind: str, jobs: int, path: str) -> None:
    if kind == "parquet":
        pl.concat(map(in_seconds, parts(jobs))).write_parquet(path)
        return
    with sys.stdout.buffer if path == "-" else open(path, "wb") as out:
        for index, part in enumerate(parts(jobs)):
            frame = as_log(part) if kind == "iso" else in_seconds(part)
            if kind == "classes":
                frame = frame.with_columns(kind=pl.lit("route") + (part["service"] % 20).cast(pl.String))
            frame.write_csv(out, include_header=index == 0, float_precision=6)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3])
