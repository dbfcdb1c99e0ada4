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


def test_an_index_of_times_needs_no_name_and_may_repeat_a_column():
    stamps = pd.to_datetime(JOBS["arrival"], unit="s", utc=True)
    assert delays(pd.DataFrame({"service": JOBS["service"]}, index=stamps), arrival="index") == DELAYS
    assert delays(pd.DataFrame(JOBS).set_index("arrival", drop=False)) == DELAYS


def test_unneeded_columns_of_pandas_may_be_of_any_type():
    others = {
        "month": pd.period_range("2025-01", periods=3, freq="M"),
        "band": pd.cut([1, 2, 3], 2),
        "span": pd.interval_range(0, 3),
        "wave": [1j, 2j, 3j],
        "bytes": np.array([1, 2, 3], "u1"),
        "ok": [True, False, True],
        "tries": pd.array([1, None, 3], "Int64"),
        "seldom": pd.arrays.SparseArray([0, 0, 1]),
        "tags": [["a"], [], None],
    }
    assert delays(pd.DataFrame({**JOBS, **others})) == DELAYS


MILLIS = 1_700_000_000_000 + np.cumsum(np.arange(200) * 37 % 101)
LENGTHS = np.arange(200) * 53 % 97


@pytest.mark.parametrize(
    "arrival",
    [
        pa.array(MILLIS, pa.timestamp("ms")),
        pa.array(MILLIS * 1000, pa.timestamp("us", "Asia/Kolkata")),
        pa.array(MILLIS * 10**6, pa.timestamp("ns", "UTC")),
        pa.array(MILLIS - MILLIS[0], pa.duration("ms")),
        pa.array(MILLIS, pa.uint64()),
        pa.array(MILLIS / 1000),
    ],
    ids=lambda array: str(array.type),
)
@pytest.mark.parametrize(
    "service",
    [
        pa.array(LENGTHS * 10**6, pa.duration("ns")),
        pa.array([(0, 0, int(length) * 10**6) for length in LENGTHS], pa.month_day_nano_interval()),
        pa.array(LENGTHS, pa.int32()),
        pa.array(LENGTHS / 1).cast(pa.decimal128(9, 2)),
    ],
    ids=lambda array: str(array.type),
)
def test_columns_of_each_type_equal_the_recurrence_in_whole_milliseconds(arrival, service):
    work = LENGTHS.cumsum()
    expected = work - LENGTHS + np.maximum.accumulate(MILLIS - work + LENGTHS) - MILLIS
    table = pa.table({"arrival": arrival, "service_ms": service})
    assert delays(table) == (expected / 1000).tolist()


@pytest.mark.parametrize("column", ["arrival", "service"])
def test_not_a_time_is_missing(column):
    jobs = {"arrival": MILLIS.astype("M8[ms]"), "service": LENGTHS.astype("m8[ms]")}
    jobs[column][150] = "NaT"
    with pytest.raises(lindley.InputError, match="row 151"):
        lindley.replay(jobs)
    assert lindley.replay(pd.DataFrame(jobs), skip_bad_rows=True).jobs.arrived == 199


def test_stamps_are_no_service_times():
    stamps = MILLIS.astype("M8[ms]")
    with pytest.raises(lindley.Error):
        lindley.replay({"arrival": stamps, "service": stamps}, skip_bad_rows=True)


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
