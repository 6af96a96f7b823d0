"""Living in someone else's process: its threads, its signals and its floating-point mode."""

import os
import platform
import re
import subprocess
import sys
import textwrap

import pytest


def run(code, **options):
    program = "import numpy as np, radiipol\n" + textwrap.dedent(code)
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, timeout=600, **options
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


@pytest.mark.parametrize(
    "call",
    [
        "radiipol.decide('hurwitz', a - 6.2 * np.eye(30), radius=0.01, margin=True, budget=10**12)",
        "radiipol.eig(a, precision=30000, method='rump')",
        "radiipol.eig_many([a] * 1000, precision=3000)",
    ],
)
def test_other_threads_run_and_ctrl_c_stops_a_long_proof(call):
    """The timer needs the GIL to send its signal, and the call would take hours."""
    assert "stopped" in run(f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        a = np.random.default_rng(0).normal(size=(30, 30))
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
        try:
            {call}
        except KeyboardInterrupt:
            print("stopped", radiipol.eig([[1]]).centres)
    """)


def test_ctrl_c_keeps_what_a_map_has_proved():
    assert "cancelled True" in run("""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(2, signal.raise_signal, [signal.SIGINT]).start()
        a = "x = [0, 1]; y = [0, 1]; A = [x*y - 0.3]"
        found = radiipol.map("hurwitz", a, "x,y", tolerance=1e-12, budget=10**12)
        print(found.reason, len(found.holds) > 0)
    """)


@pytest.mark.skipif(
    (platform.libc_ver()[0], platform.machine()) != ("glibc", "x86_64"),
    reason="it needs the layout of glibc's fenv_t",
)
@pytest.mark.parametrize(
    ("bits", "cause"), [(0x8000, "subnormal"), (0x40, "subnormal"), (0x4000, "nearest")]
)
def test_an_unsound_floating_point_mode_is_refused(bits, cause):
    output = run(f"""
        import ctypes, io
        earlier, a = radiipol.eig([[0, 2], [1, 0]]), np.array([[5e-324]])
        libm, mode = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
        libm.fegetenv(mode)
        mode[7] |= {bits}
        libm.fesetenv(mode)
        calls = [radiipol.eig, radiipol.svdvals, radiipol.eigenvalue_range, radiipol.inv]
        calls += [radiipol.norm, lambda a: radiipol.decide("schur", a), lambda _: earlier.radii]
        calls += [lambda a: radiipol.eig_many([a]), lambda _: radiipol.read(io.StringIO("1"))]
        for call in calls:
            try:
                call(a)
            except FloatingPointError as error:
                print(error)
    """)
    assert output.count(cause) == 9


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
def test_a_forked_process_can_prove():
    assert "True" in run("""
        import multiprocessing
        stack = np.random.default_rng(0).normal(size=(8, 2, 2))
        first = radiipol.eig_many(stack)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(radiipol.eig_many, [stack]).to_json() == first.to_json())
    """)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_of_the_manual_runs(project, tmp_path, page):
    blocks = re.findall(r"```python\n(.*?)```", (project / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    (tmp_path / "manual.py").write_text("\n".join(blocks), "utf-8")
    subprocess.run([sys.executable, tmp_path / "manual.py"], check=True, cwd=project, timeout=600)
