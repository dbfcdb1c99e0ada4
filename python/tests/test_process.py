"""Signals, other processes, and the manual."""

import doctest
import multiprocessing
import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import lindley
import pytest


def test_other_threads_run_during_long_work_and_ctrl_c_stops_it():
    # The timer needs the interpreter's lock to fire at all.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        lindley.simulate(interarrival="exp:2", service="exp:1", n=10**12)
    assert lindley.replay("data/ten_jobs.dat").jobs.arrived == 10


def test_it_works_after_a_fork():
    expected = lindley.sweep("data/rush.csv", servers=[1, 2])
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(lindley.sweep, ["data/rush.csv"], {"servers": [1, 2]}).get(120) == expected


def test_it_imports_no_library_of_frames():
    libraries = "{'numpy', 'pandas', 'polars', 'pyarrow', 'duckdb'}"
    script = f"import sys, lindley; lindley.replay('data/ten_jobs.dat').per_job(); print({libraries} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_examples_of_the_manual_hold(manual):
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", manual + "```pycon\n" + lindley.__doc__ + "```", re.DOTALL))
    test = doctest.DocTestParser().get_doctest(examples, {}, "python.md", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert failed == 0 and attempted > 10


def test_the_recipe_for_dask_runs_on_a_local_cluster(manual):
    (recipe,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    Path("fleet.py").write_text(recipe)
    Path("logs").mkdir()
    for host in ("web-1", "web-2"):
        shutil.copy("data/access.log", f"logs/{host}.log")
    expected = lindley.replay("data/access.log", traffic=2).response.p99
    lines = subprocess.check_output([sys.executable, "fleet.py"], text=True, timeout=300).splitlines()
    assert lines == [f"web-1 {expected}", f"web-2 {expected}"]


def test_a_program_on_the_released_package_runs(monkeypatch):
    monkeypatch.chdir(Path(__file__).resolve().parents[2] / "tests" / "released" / "97d34d8")
    assert runpy.run_path("program.py")["result"].delay.mean == 2
