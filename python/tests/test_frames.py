"""Frames in, and tables out."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import duckdb
import lindley
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

JOBS = {"arrival": [0.0, 0.1, 0.3], "service": [0.3, 0.2, 0.1]}
DELAYS = [0, 0.2, 0.2]
KINDS = {
    "lists": dict,
    "arrays": lambda jobs: {name: np.array(values) for name, values in jobs.items()},
    "pandas": pd.DataFrame,
    "polars": pl.DataFrame,
    "pyarrow": pa.table,
    "duckdb": lambda jobs: duckdb.from_arrow(pa.table(jobs)),
    "series": lambda jobs: {name: pl.Series(values) for name, values in jobs.items()},
}


def delays(trace, **flags):
    return lindley.replay(trace, **flags).per_job().to_dict()["delay"]


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_frame_is_read_exactly(kind):
    assert delays(KINDS[kind](JOBS)) == DELAYS


@pytest.mark.parametrize("kind", KINDS)
def test_times_keep_their_units_and_zones(kind):
    # The clocks went forward between these two, so they are one hour apart.
    arrivals = [datetime(2025, 3, 30, hour, 30, tzinfo=ZoneInfo("Europe/Paris")) for hour in (1, 3)]
    jobs = lindley.replay(KINDS[kind]({"arrival": arrivals, "service": [timedelta(minutes=90)] * 2})).per_job().to_dict()
    assert jobs["delay"] == [0, 1800]
    assert jobs["start"][1] == datetime(2025, 3, 30, 2, tzinfo=UTC)


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"arrays"}))
def test_a_missing_value_is_an_error_with_its_row(kind):
    trace = {"arrival": [0.0, 1.0, 2.0], "service": [1.0, None, 1.0]}
    with pytest.raises(lindley.InputError, match="row 2"):
        lindley.replay(KINDS[kind](trace))
    assert lindley.replay(KINDS[kind](trace), skip_bad_rows=True).jobs.arrived == 2


def test_slices_chunks_and_strides_are_followed():
    padded = pa.table({name: [9.0, *values] for name, values in JOBS.items()})
    assert delays(padded.slice(1)) == DELAYS
    assert delays(pa.concat_tables([padded.slice(1, 1), padded.slice(0, 0), padded.slice(2)])) == DELAYS
    matrix = np.array(list(zip(*JOBS.values())), dtype="f4")
    assert delays({"arrival": matrix[:, 0], "service": matrix[:, 1]}) == DELAYS


def test_an_index_is_a_column_and_an_unneeded_one_may_hold_anything():
    frame = pd.DataFrame({**JOBS, "note": [1, "a", object()], "kind": pd.Categorical(list("xyx"))})
    assert delays(frame.set_index("arrival"), class_="kind") == DELAYS


def test_a_long_frame_equals_the_recurrence():
    random = np.random.default_rng(1)
    arrival, service = random.exponential(1, 100_000).cumsum(), random.exponential(0.8, 100_000)
    work = service.cumsum()
    response = work + np.maximum.accumulate(arrival - work + service) - arrival
    result = lindley.replay({"arrival": arrival, "service": service})
    assert (result.response.mean, result.response.max) == pytest.approx((response.mean(), response.max()))


@pytest.mark.parametrize(
    ("trace", "kind"),
    [
        ({"arrival": [0, 1], "service": [1]}, lindley.InputError),
        ({"arrival": [], "service": []}, lindley.InputError),
        ({"arrival": [0, 1], "service": [1, float("inf")]}, lindley.InputError),
        ({}, lindley.InputError),
        ({"arrival": 1, "service": 2}, TypeError),
        (pl.Series([1, 2]), TypeError),
        (7, TypeError),
    ],
)
def test_what_is_no_trace_is_refused(trace, kind):
    with pytest.raises(kind):
        lindley.replay(trace)


def test_every_library_takes_the_tables():
    jobs = lindley.replay(JOBS).per_job()
    assert pl.DataFrame(jobs)["delay"].to_list() == pa.table(jobs)["delay"].to_pylist() == DELAYS
    assert pd.DataFrame.from_arrow(jobs)["delay"].tolist() == DELAYS
    assert duckdb.sql("select max(delay) from jobs").fetchall() == [(0.2,)]
    assert pl.DataFrame(lindley.sweep(JOBS, servers=[1, 2]).table())["delay.max"].to_list() == [0.2, 0]


def test_events_and_the_timeline_are_tables():
    result = lindley.replay(JOBS)
    assert len(result.events()) == 9
    assert result.timeline(0.3).to_dict()["jobs.arrived"] == [2, 1]
