"""Compiles the library with cargo, and puts it inside the package."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def compile_library(root: str) -> Path:
    cargo_home = Path(os.environ.get("CARGO_HOME") or Path.home() / ".cargo")
    cargo = shutil.which("cargo") or shutil.which("cargo", path=cargo_home / "bin")
    if cargo is None:
        raise RuntimeError("Building meniscus needs Rust. Install it with rustup, and try again.")
    options = ["--lib", "--release", "--locked", "--message-format=json-render-diagnostics"]
    build = subprocess.run([cargo, "build", *options], cwd=root, stdout=subprocess.PIPE, check=True)
    messages = map(json.loads, build.stdout.splitlines())
    return next(
        Path(name)
        for message in messages
        if message.get("target", {}).get("name") == "meniscus"
        for name in message.get("filenames", [])
        if name.endswith((".so", ".dylib", ".dll"))
    )


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = compile_library(self.root)
        if version == "editable":
            in_source = Path(self.root, "bindings/python/meniscus", library.name)
            # Overwriting a loaded library in place would crash the processes that use it.
            in_source.unlink(missing_ok=True)
            shutil.copy(library, in_source)
        else:
            build_data["force_include"][str(library)] = f"meniscus/{library.name}"
        # The library does not link to Python, so one wheel serves every version.
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")
