import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder that has the samples under `data`."""
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the `lindley` that the package installed."""
    program = Path(sys.executable).with_name("lindley")
    return lambda *words: subprocess.run([program, *words], capture_output=True, text=True, check=False)


@pytest.fixture
def figures_of(command):
    return lambda line: json.loads(command(*line.split(), "--format", "json").stdout)


@pytest.fixture
def manual():
    return (ROOT / "docs" / "python.md").read_text()
