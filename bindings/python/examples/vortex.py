"""A drop stirred by a vortex of force."""

import numpy as np
from numpy.typing import NDArray

from meniscus import Geometry, Mesh, Solver


def vortex(points: NDArray[np.float64], time: float) -> NDArray[np.float64]:
    x, y = ((points - (-0.2, 0.5)) / 0.3).T
    swirl = 20 * np.exp(-(x**2) - y**2)
    return np.column_stack([-swirl * y, swirl * x])


mesh = Mesh.drop(Geometry.PLANAR, base_radius=1, contact_angle=np.pi / 2, cell_size=0.1)
solver = Solver(mesh, Geometry.PLANAR)
solver.set_force(vortex)
solver.solve()

shift, reference = solver.get("centroid_x"), -0.202061
print(f"centroid_x is {shift:.6f}; the reference is {reference}")
assert abs(shift - reference) < 1e-4
