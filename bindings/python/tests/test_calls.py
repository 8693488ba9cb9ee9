"""Every call, on small meshes."""

import copy
import importlib.metadata
import pickle
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import meniscus
from meniscus import ArgumentError, BoundaryKind, Geometry, Mesh, Method, Outline, Series, Solver

MESHES = Path(__file__).parents[3] / "tests/meshes"


def test_the_package_is_typed_and_has_the_librarys_version():
    assert meniscus.__version__ == importlib.metadata.version("meniscus")
    assert Path(meniscus.__file__).with_name("py.typed").exists()


def test_every_constant_has_a_public_form():
    constants = [name for name in vars(meniscus._raw) if name.startswith("MNS_")]
    enums = len(Geometry) + len(BoundaryKind) + len(Method)
    assert len(constants) == len(["MNS_OK", *meniscus.Error.__subclasses__()]) + enums


def test_meshes_from_arrays_of_any_layout_and_from_files():
    columns = np.array([[0, 2, 0], [0, 0, 1]], np.float32)
    mesh = Mesh(columns.T, np.array([[0, 1, 2]], np.uint8))
    mesh.add_boundary("côté", [(0, 1), (1, 2), (2, 0)])
    assert mesh.get("volume") == approx(1)
    assert mesh.boundary_names() == ["côté"]
    assert "surface" in Mesh.read(MESHES / "clean.msh").boundary_names()


def test_couette_flow_carries_tracers(shear):
    outline = Outline()
    outline.add_polygon("wall", [(0, 0), (1, 0)])
    outline.add_polygon("right", [(1, 0), (1, 1)])
    outline.add_curve("rest", [(1, 1), (0.5, 1), (0, 1)])
    outline.add_polygon("rest", [(0, 1), (0, 0)])
    solver = Solver(Mesh.from_outline(outline, 0.5), Geometry.PLANAR)
    for boundary in "right", "rest":
        solver.set_boundary(boundary, BoundaryKind.INFLOW)
        solver.set_boundary_velocity(boundary, shear)
    solver.solve()

    nodes = solver.query_mesh("position")
    assert solver.query_mesh("velocity") == approx(shear(nodes, 0), abs=1e-8)
    assert solver.query_cells().shape == (solver.get("cells"), 6)
    assert solver.get_boundary_value("right", "flow_rate") == approx(0.5)
    velocity, inside = solver.sample("velocity", [(0.5, 0.25), (3, 3)])
    assert velocity == approx(np.array([(0.25, 0), (0, 0)]), abs=1e-8)
    assert inside.tolist() == [True, False]

    solver.add_tracers([(0.1, 0.5)], group=7)
    solver.advect_tracers(1)
    assert solver.query_tracers("position")[0] == approx((0.6, 0.5))
    assert solver.query_tracers("group").tolist() == [7]
    solver.clear_tracers()
    solver.add_tracers([])
    assert solver.query_tracers("position").shape == (0, 2)


def test_tension_and_gas_pressure_set_the_pressure(drop):
    solver = drop()
    solver.set("method", Method.ALTERNATING)
    solver.set_tension(lambda points, time: np.full(len(points), 2))
    solver.set_surface_pressure(lambda points, time: 3)
    assert any(solver.step() for _ in range(50))
    assert solver.sample("pressure", [(0, 0.5), (0.1, 0.2)])[0] == approx([5, 5], rel=1e-3)


def test_gravity_potential_and_traction_move_the_drop(drop):
    pushed, tilted = drop(), drop()
    pushed.set_potential(lambda points, time: -0.5 * points[:, 0])
    tilted.set_gravity((0.5, 0))
    pushed.solve()
    tilted.solve()
    assert pushed.get("centroid_x") == approx(tilted.get("centroid_x"))
    assert 0 < tilted.estimate_error("centroid_x") < 1e-2
    pushed.set_potential(None)
    pushed.set_traction(lambda points, time: (-0.1, 0))
    pushed.solve()
    assert pushed.get("centroid_x") < -0.01


def test_a_contact_line_slides_and_is_pinned_again(drop):
    solver = drop(Geometry.AXISYMMETRIC)
    solver.set_boundary_value("wall", "contact_angle", 1.2)
    solver.solve()
    assert solver.query_contact_line("wall", "angle") == approx([1.2], abs=0.02)
    line = solver.query_contact_line("wall", "position")
    solver.unset_boundary_value("wall", "contact_angle")
    solver.set_gravity((0, -1))
    solver.solve()
    assert solver.query_contact_line("wall", "position") == approx(line)


def test_a_hanging_drop_folds(drop):
    solver = drop()
    solver.set_gravity((0, 1))
    assert solver.follow(5) is True
    assert solver.get("load") == approx(3.209133, abs=0.02)
    solver.set("load", 5)
    with pytest.raises(meniscus.ConvergenceError, match="load"):
        solver.solve()


def test_growth_rates_and_modes(drop):
    solver = drop()
    rates = solver.growth_rates(2)
    assert rates.dtype == complex and rates[1].real < rates[0].real < 0
    assert solver.query_mode(1, "displacement").shape == solver.query_surface("curvature").shape
    assert solver.query_mode(0, "velocity_imag").shape == (solver.get("nodes"), 2)


def test_motion_is_recorded_saved_and_drawn(drop, shear, tmp_path):
    solver, series = drop(), Series()
    solver.set("inertia", True)
    solver.set_initial_velocity(shear)
    solver.set_progress(series.add)
    solver.time_step(0.01)
    solver.advance(0.02)
    assert solver.get("time") == 0.02 and solver.get("centroid_x") > 1e-3
    series.write(tmp_path / "run.pvd")
    assert len(list(tmp_path.rglob("*.vtu"))) == solver.get("time_steps")

    solver.write(tmp_path / "gouttelette é.svg")
    assert solver.picture() == (tmp_path / "gouttelette é.svg").read_text(encoding="utf-8")
    assert ElementTree.fromstring(solver._repr_svg_()).tag.endswith("svg")
    solver.save(tmp_path / "checkpoint")
    loaded = Solver.load(tmp_path / "checkpoint")
    assert np.array_equal(loaded.query_mesh("velocity"), solver.query_mesh("velocity"))


def test_three_dimensions(drop):
    solver = drop(Geometry.THREE_D, 0.8)
    solver.set_potential(lambda points, time: points[:, 2])
    solver.solve()
    assert 0.35 < solver.get("centroid_z") < 0.372
    assert np.linalg.norm(solver.query_surface("normal"), axis=1) == approx(1)
    assert solver.query_surface("position")[solver.query_surface_facets()].shape[1:] == (6, 3)
    assert solver.query_cells().shape[1] == 10


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda solver: solver.set("viscosty", 1), "viscosity"),
        (lambda solver: solver.get("dim\0"), "NUL"),
        (lambda solver: solver.set_gravity(9.8), r"needs \(2,\)"),
        (lambda solver: solver.add_tracers([0.1, 0.2]), r"needs \(n, 2\)"),
        (lambda solver: solver.sample("pressure", np.zeros((2, 3))), r"shape \(2, 3\)"),
        (lambda solver: solver.sample("pressure", [(1j, 0)]), "complex"),
        (lambda solver: solver.growth_rates(-1), "count"),
        (lambda solver: Mesh(np.eye(3, 2), [(0, 1, 2.5)]), "float64"),
    ],
)
def test_mistakes_are_explained(drop, mistake, words):
    with pytest.raises(ArgumentError, match=words):
        mistake(drop())


def test_a_wrong_object_or_a_huge_integer_never_reaches_the_library(drop):
    with pytest.raises(TypeError):
        Solver(Outline(), Geometry.PLANAR)
    with pytest.raises(TypeError, match="function"):
        drop().set_force((0, 1))
    with pytest.raises(OverflowError):
        drop().add_tracers([(0, 0.5)], group=2**32)


def test_errors_can_cross_between_processes():
    with pytest.raises(OSError, match="absent") as caught:
        Solver.load("absent")
    restored = pickle.loads(pickle.dumps(caught.value))
    assert type(restored) is meniscus.FileError and str(restored) == str(caught.value)


def test_a_solver_is_not_copied_or_used_after_closing(drop):
    with drop() as solver, pytest.raises(TypeError, match="save"):
        copy.copy(solver)
    solver.close()
    with pytest.raises(meniscus.StateError, match="closed"):
        solver.solve()


def test_walls_have_dry_parts_and_fields():
    outline = Outline()
    outline.add_polygon("wall", [(0, 0), (1, 0)])
    outline.add_polygon("surface", [(1, 0), (0, 1)])
    outline.add_polygon("axis", [(0, 1), (0, 0)])
    outline.add_dry_polygon("wall", [(1, 0), (1.2, 0)])
    outline.add_dry_curve("wall", [(1.2, 0), (1.2, -1)])
    solver = Solver(Mesh.from_outline(outline, 0.25), Geometry.PLANAR)
    solver.set_boundary_field("wall", "contact_angle", lambda points, time: 0.3 + 0 * points[:, 0])
    solver.solve()
    assert solver.query_contact_line("wall", "position") == approx(np.array([(1.2, 0)]))

    mesh = Mesh.drop(Geometry.THREE_D, 1, 1, 0.5)
    mesh.read_wall("wall", MESHES / "floor.stl")
    with pytest.raises(meniscus.MeshError, match="STL"):
        mesh.read_wall("wall", MESHES / "clean.msh")
