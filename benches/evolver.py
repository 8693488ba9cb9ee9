"""Times two drops at rest beside Surface Evolver, each side to 1e-4 in the pressure."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from sweep.shapes import box

from meniscus import Geometry, Mesh, Solver

REPEATS, TOLERANCE = 7, 1e-4
CUBE = """
vertices
1 -.5 -.5 0 constraint 1
2  .5 -.5 0 constraint 1
3  .5  .5 0 constraint 1
4 -.5  .5 0 constraint 1
5 -.5 -.5 1
6  .5 -.5 1
7  .5  .5 1
8 -.5  .5 1
edges
1 1 2 constraint 1
2 2 3 constraint 1
3 3 4 constraint 1
4 4 1 constraint 1
5 5 6
6 6 7
7 7 8
8 8 5
9 1 5
10 2 6
11 3 7
12 4 8
faces
1 1 10 -5 -9
2 2 11 -6 -10
3 3 12 -7 -11
4 4 9 -8 -12
5 5 6 7 8
bodies
1 1 2 3 4 5 volume 1
read
hessian_normal on
"""
# The wetted area and the volume under it are integrals along the contact line.
WALL = """
constraint 1
formula: z = -{wave}*cos(3*x)
energy:
e1: {cosine}*y*sqrt(1 + (3*{wave}*sin(3*x))^2)
e2: 0
e3: 0
content:
c1: -{wave}*y*cos(3*x)
c2: 0
c3: 0
"""


def evolve(wave: float, cosine: float, commands: str) -> tuple[float, float]:
    """Its seconds, without those that it takes to start, and its pressure."""

    def run(script: str) -> tuple[float, str]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "drop.fe")
            ending = 'printf "pressure %.12f\\n", body[1].pressure\nquit 0\n'
            path.write_text(f"{WALL.format(wave=wave, cosine=cosine)}{CUBE}{script}\n{ending}")
            started = time.perf_counter()
            done = subprocess.run(["evolver", "-x", path], capture_output=True, input="", text=True)
            return time.perf_counter() - started, done.stdout

    seconds, output = min(run(commands) for _ in range(REPEATS))
    pressure = re.search(r"^pressure (\S+)", output, re.MULTILINE)
    assert pressure, output
    return seconds - min(run("") for _ in range(REPEATS))[0], float(pressure[1])


def mesh_of(points: np.ndarray, cells: np.ndarray, wave: float) -> Mesh:
    """Its base at z = 0 becomes the wall, and is sheared onto the wave."""
    faces = np.sort(cells[:, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]].reshape(-1, 3))
    faces, counts = np.unique(faces, axis=0, return_counts=True)
    is_wet = (points[faces, 2] == 0).all(axis=1)
    mesh = Mesh(points - np.outer(wave * np.cos(3 * points[:, 0]), [0, 0, 1]), cells)
    mesh.add_boundary("wall", faces[(counts == 1) & is_wet])
    mesh.add_boundary("surface", faces[(counts == 1) & ~is_wet])
    return mesh


def cube(count: int, wave: float) -> Mesh:
    bricks = Solver(box((1, 1, 1), [count] * 3, "surface " * 6)(1), Geometry.THREE_D)
    return mesh_of(bricks.query_mesh("position") - [0.5, 0.5, 0], bricks.query_cells(), wave)


def solve(mesh: Mesh, order: int, wave: float, cosine: float) -> tuple[float, float]:
    started = time.perf_counter()
    solver = Solver(mesh, Geometry.THREE_D)
    solver.set("order", order)
    solver.set("target_volume", 1)
    solver.set("tolerance", 0.1 * TOLERANCE)
    solver.set_boundary_value("wall", "contact_angle", np.arccos(cosine))
    if wave:
        solver.set_boundary_field(
            "wall", "shape", lambda at, _: at[:, 2] + wave * np.cos(3 * at[:, 0])
        )
    solver.solve()
    return time.perf_counter() - started, solver.get("mean_pressure")


def main() -> int:
    rough = "g 10; r; u; V; g 10; "
    scripts = [
        f"{rough}{refine}lagrange {order}; g {steps}; {'hessian_seek; ' * seeks}"
        for refine in ("", "r; u; V; g 10; ")
        for order in (2, 3, 4)
        for steps in (0, 5)
        for seeks in (2, 4)
    ]
    cases = [("mound", 0.0, 0.0, 2 / np.cbrt(1.5 / np.pi)), ("wavy wall", 0.1, 0.5, 1.57601)]
    print("| Case | meniscus | Surface Evolver | Our time over its time |\n|---|---|---|---|")
    for name, wave, cosine, exact in cases:
        choices = [(cube(count, wave), order) for count in (3, 4) for order in (2, 3)]
        ours = [min(solve(*it, wave, cosine) for _ in range(REPEATS)) for it in choices]
        theirs = [evolve(wave, cosine, it) for it in scripts]
        own, peer = (
            min(seconds for seconds, pressure in side if abs(pressure / exact - 1) < TOLERANCE)
            for side in (ours, theirs)
        )
        print(f"| {name} | {own:.3f} s | {peer:.3f} s | {own / peer:.1f} |")
    return 0


if __name__ == "__main__":
    sys.exit(main())
