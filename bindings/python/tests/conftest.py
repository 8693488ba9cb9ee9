import numpy as np
import pytest

from meniscus import Geometry, Mesh, Solver


@pytest.fixture
def drop():
    def make(geometry=Geometry.PLANAR, cell_size=0.4):
        return Solver(Mesh.drop(geometry, 1, np.pi / 2, cell_size), geometry)

    return make


@pytest.fixture
def shear():
    return lambda points, time: points[:, ::-1] * (1, 0)
