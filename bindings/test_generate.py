"""The check for drift fails when it should."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
VERSION = "const char *mns_version(void);"


@pytest.mark.parametrize(
    ("file", "old", "new", "complaints"),
    [
        ("include/meniscus.h", "Frees a mesh", "Frees the mesh", []),
        (
            "include/meniscus.h",
            VERSION,
            f"{VERSION} int32_t mns_solver_spin(mns_solver *solver, double rate);",
            [f"{it} does not wrap mns_solver_spin" for it in ("C++", "Fortran", "Python", "Julia")],
        ),
        (
            "include/meniscus.h",
            "int32_t group",
            "int64_t group",
            [f"{it} is out of date" for it in ("raw.f90", "_raw.py", "raw.jl")],
        ),
        ("include/meniscus.h", VERSION, "extern int mns_count;", ["Cannot read"]),
        ("include/meniscus.hpp", "void solve()", "// void solve()", ["C++ does not wrap"]),
        ("bindings/fortran/test_calls.f90", "%follow", "%other", ["Fortran does not test"]),
        ("bindings/python/examples/vortex.py", "0.3", "0.4", ["languages.md is out of date"]),
    ],
)
def test_drift_is_named(tmp_path, file, old, new, complaints):
    for folder in "bindings", "include":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/languages.md", tmp_path / "docs")
    text = (tmp_path / file).read_text(encoding="utf-8")
    assert old in text
    (tmp_path / file).write_text(text.replace(old, new), encoding="utf-8")

    command = [sys.executable, tmp_path / "bindings/generate.py", "--check"]
    check = subprocess.run(command, capture_output=True, text=True)
    assert (check.returncode != 0) == bool(complaints), check.stderr
    assert [it for it in complaints if it not in check.stderr] == []
