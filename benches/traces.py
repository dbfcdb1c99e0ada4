"""Writes one of the benchmark's traces: M/M/1 at intensity 0.8, with six decimals.

usage: traces.py csv|classes|gzip|iso|jsonl|nginx|text|parquet JOBS FILE     (FILE may be - for csv)
"""

import gzip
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


def as_requests(part: pl.DataFrame) -> pl.DataFrame:
    path = pl.format("/items/{}", pl.int_range(pl.len()) % 50)
    return in_seconds(part).with_columns(path=path, status=200, agent=pl.lit("Mozilla/5.0 (X11)"))


def as_lines(jobs: pl.DataFrame, kind: str) -> pl.DataFrame:
    """What one server would log of them at 50 times the pace, with stamps of whole seconds: as nginx, or as text."""
    arrival, service = jobs["arrival"] / 50, jobs["service"] / 50
    work = service.cum_sum()
    end = work + (arrival - work + service).cum_max()
    stamp = pl.from_epoch((end + 1.7e9).cast(pl.Int64)).dt.strftime("%d/%b/%Y:%H:%M:%S")
    response = (end - arrival).round(3).cast(pl.Decimal(12, 3))
    line = '192.0.2.1 - - [{} +0000] "GET {} HTTP/1.1" 200 512 "-" "{}" {}'
    if kind == "text":
        line = "{} INFO 7121 --- [exec-1] shop.RequestFilter : GET {} 200 agent={} completed in {} s"
    return jobs.select(pl.format(line, stamp, "path", "agent", response))


def main(kind: str, jobs: int, path: str) -> None:
    if kind == "parquet":
        pl.concat(map(in_seconds, parts(jobs))).write_parquet(path)
        return
    if kind in ("jsonl", "nginx", "text"):
        requests = pl.concat(map(as_requests, parts(jobs)))
        if kind == "jsonl":
            requests.write_ndjson(path)
        else:
            as_lines(requests, kind).write_csv(path, include_header=False, quote_style="never")
        return
    with sys.stdout.buffer if path == "-" else open(path, "wb") as out:
        for index, part in enumerate(parts(jobs)):
            frame = as_log(part) if kind == "iso" else in_seconds(part)
            if kind == "classes":
                frame = frame.with_columns(kind=pl.lit("route") + (part["service"] % 20).cast(pl.String))
            text = frame.write_csv(include_header=index == 0, float_precision=6).encode()
            out.write(gzip.compress(text, 1) if kind == "gzip" else text)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3])
