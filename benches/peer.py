"""One measurement of pyoomph: peer.py CASE MESH.msh [OPTION=NUMBER]...

It gets MKL Pardiso, optimised generated code and two threads. The clock leaves out its
start-up, its code generation and the loading of the mesh. The last line printed is JSON.

    ramp    equal steps in which the force is raised
    reuse   1 keeps Pardiso's factors as a preconditioner while they serve
    steps   time steps of `spreading`, which are shortest at its fast start
"""

import json
import math
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy
import pyoomph
import scipy.sparse
from pyoomph.equations import ALE, navier_stokes
from pyoomph.expressions import dot, exp, var, vector
from pyoomph.solvers.pardiso import pardisoSolver

TOLERANCE = 1e-10
# The states on the way up a ramp need only be good starting points.
RAMP_TOLERANCE = 1e-3


def vortex(strength: float, centre: tuple[float, float], width: float, dim: int) -> Any:
    x = (var("coordinate_x") - centre[0]) / width
    up = (var("coordinate_y" if dim == 2 else "coordinate_z") - centre[1]) / width
    if dim == 2:
        return strength * exp(-(x**2) - up**2) * vector(-up, x)
    y = var("coordinate_y") / width
    return strength * exp(-(x**2) - y**2 - up**2) * vector(-up, 0, x)


def beam(strength: float) -> Any:
    x, y = var("coordinate_x") + 1, var("coordinate_y")
    a, b = 0.6 * x + 0.8 * y - 0.6, -0.8 * x + 0.6 * y
    along, across = 1 - 32 * b**2, 8 * a * b
    direction = vector(0.6 * along - 0.8 * across, 0.8 * along + 0.6 * across)
    return strength * exp(-16 * b**2 - 4 * a**2) * direction


FORCES = {
    "vortex": lambda: vortex(20, (-0.2, 0.5), 0.3, dim=2),
    "fast": lambda: vortex(60, (0, 0.6), 0.25, dim=2),
    "weak": lambda: beam(30),
    "vortex-3d": lambda: vortex(20, (-0.2, 0.5), 0.3, dim=3),
}


class Drop(pyoomph.Problem):
    def __init__(self, case: str, mesh_file: str) -> None:
        super().__init__()
        self.case, self.mesh_file = case, mesh_file
        self.up = "z" if case == "vortex-3d" else "y"
        self.share = self.define_global_parameter(share=1)

    def define_problem(self) -> None:
        self.add_mesh(pyoomph.GmshTemplate(self.mesh_file))
        equations = self.spreading() if self.case == "spreading" else self.stirred()
        equations += ALE.LaplaceSmoothedMesh()
        equations += navier_stokes.NavierStokesFreeSurface(surface_tension=1) @ "surface"
        equations += pyoomph.IntegralObservables(
            volume=1,
            across=var("coordinate_x"),
            up=var(f"coordinate_{self.up}"),
            square=dot(var("velocity"), var("velocity")),
        )
        equations += pyoomph.IntegralObservables(area=1) @ "surface"
        self.add_equations(equations @ "liquid")

    def stirred(self) -> Any:
        force = self.share * FORCES[self.case]()
        is_3d = self.up == "z"
        held = {f"mesh_{axis}": True for axis in ("xyz" if is_3d else "xy")}
        equations = navier_stokes.StokesEquations(dynamic_viscosity=1, bulkforce=force)
        equations += ALE.EnforceVolumeByPressure(math.pi * (2 / 3 if is_3d else 1 / 2))
        equations += (pyoomph.DirichletBC(**held) + navier_stokes.NoSlipBC()) @ "wall"
        return equations

    def spreading(self) -> Any:
        self.set_coordinate_system("axisymmetric")
        wall = pyoomph.DirichletBC(mesh_y=0, velocity_y=0)
        wall += navier_stokes.NavierStokesSlipLength(0.1)
        wall += pyoomph.IntegralObservables(area=1)
        equations = navier_stokes.StokesEquations(dynamic_viscosity=1)
        equations += wall @ "wall" + pyoomph.DirichletBC(mesh_x=0, velocity_x=0) @ "axis"
        equations += navier_stokes.NavierStokesContactAngle(math.pi / 3) @ "surface/wall"
        return equations

    def work(self, options: dict[str, float]) -> None:
        if self.case == "spreading":
            times = numpy.linspace(0, 1, int(options["steps"]) + 1) ** 1.5
            for step in numpy.diff(times):
                self.solve(timestep=float(step), newton_solver_tolerance=1e-6)
            return
        ramp = int(options.get("ramp", 1))
        for stage in range(1, ramp + 1):
            self.share.value = stage / ramp
            tolerance = TOLERANCE if stage == ramp else RAMP_TOLERANCE
            self.solve(newton_solver_tolerance=tolerance, max_newton_iterations=15)

    def totals(self, domain: str) -> dict[str, float]:
        observables = self.get_mesh(domain).evaluate_all_observables()
        return {name: float(value) for name, value in observables.items()}

    def results(self) -> dict[str, float]:
        bulk = self.totals("liquid")
        results = {
            "cells": self.get_mesh("liquid").nelement(),
            "centroid_x": bulk["across"] / bulk["volume"],
            f"centroid_{self.up}": bulk["up"] / bulk["volume"],
            "surface_area": self.totals("liquid/surface")["area"],
            "rms_speed": math.sqrt(bulk["square"] / bulk["volume"]),
        }
        if self.case == "spreading":
            wetted = self.totals("liquid/wall")["area"]
            results["base_radius"] = math.sqrt(wetted / math.pi)
        return results


def peak_megabytes() -> float:
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6


def load_mkl() -> None:
    """MKL loads its libraries at the first factorisation, which is start-up too."""
    solver = pardisoSolver(scipy.sparse.identity(4, format="csr"))
    solver.factor()
    solver.clear()


def main() -> None:
    case, mesh_file, *rest = sys.argv[1:]
    del sys.argv[1:]  # pyoomph reads the command line itself.
    options = {key: float(value) for key, value in (it.split("=") for it in rest)}
    with tempfile.TemporaryDirectory() as scratch, Drop(case, mesh_file) as drop:
        drop.set_output_directory(scratch)
        drop.quiet()
        drop.set_c_compiler("system").optimize_for_max_speed()
        drop.set_linear_solver("pardiso").try_to_reuse_solver = bool(options.get("reuse"))
        drop.set_num_threads(2)
        load_mkl()
        idle = peak_megabytes()
        drop.initialise()
        start = time.perf_counter()
        drop.work(options)
        seconds = time.perf_counter() - start
        costs = {"seconds": seconds, "megabytes": peak_megabytes(), "idle": idle}
        results = drop.results()
    print(json.dumps(costs | results))


if __name__ == "__main__":
    main()
