import json
import os
import subprocess
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def project():
    return PROJECT


@pytest.fixture(scope="session")
def command():
    """The JSON report of the command, which `cargo build` or `cargo test` has built."""
    program = os.environ.get("RADIIPOL_COMMAND", PROJECT / "target/debug/radiipol")

    def run(*words):
        done = subprocess.run([program, *map(str, words), "--json"], capture_output=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)

    return run
