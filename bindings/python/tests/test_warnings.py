"""The library's warnings as Python's. Any that a test does not expect is an error."""

import math
import warnings

import pytest

from meniscus import CancelledError, Geometry, MeniscusWarning, Mesh, Solver, StateError

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def forgetful(drop, shear, tmp_path):
    """Loaded from a checkpoint whose force has not been set again."""
    solver = drop()
    solver.set_force(shear)
    solver.solve()
    assert solver.warnings() == []
    solver.save(tmp_path / "checkpoint")
    return Solver.load(tmp_path / "checkpoint")


@pytest.mark.parametrize(
    "compute",
    [
        lambda solver: solver.solve(),
        lambda solver: solver.step(),
        lambda solver: solver.follow(0.9),
        lambda solver: solver.advance(0.01),
        lambda solver: solver.time_step(0.01),
        lambda solver: solver.growth_rates(1),
        lambda solver: solver.estimate_error("centroid_y"),
    ],
)
def test_each_call_that_computes_warns_at_the_callers_line(forgetful, compute):
    with pytest.warns(MeniscusWarning, match="force callback") as caught:
        compute(forgetful)
    [warning] = caught
    assert (warning.filename, warning.lineno) == (__file__, compute.__code__.co_firstlineno)
    assert forgetful.warnings() == [str(warning.message)]


def test_several_come_in_order_and_the_next_call_clears_them(forgetful, shear):
    for key, value in {"hold_volume": 0, "pressure_offset": 0.8, "target_volume": 1.5}.items():
        forgetful.set(key, value)
    with pytest.warns(MeniscusWarning) as caught:
        forgetful.step()
    texts = forgetful.warnings()
    assert len(texts) == 2 and texts == [str(it.message) for it in caught]
    assert any('"target_volume"' in text and "ignored" in text for text in texts)

    forgetful.set("hold_volume", 1)
    forgetful.set("pressure_offset", 0)
    forgetful.set_force(shear)
    assert forgetful.warnings() == texts
    forgetful.solve()
    assert forgetful.warnings() == []


def test_as_an_error_it_leaves_the_solved_state(forgetful):
    with warnings.catch_warnings(action="error"), pytest.raises(MeniscusWarning):
        forgetful.solve()
    assert forgetful.get("converged") == 1


def test_a_failure_is_not_hidden_by_a_warning_which_a_view_can_read(forgetful):
    seen = []
    forgetful.set_progress(lambda state: seen.extend(state.warnings()) or True)
    with pytest.raises(CancelledError):
        forgetful.solve()
    assert "force callback" in seen[0] and forgetful.warnings() == seen


def test_a_solver_that_its_callback_closes_still_warns(forgetful):
    forgetful.set_progress(lambda state: forgetful.close())
    with pytest.warns(MeniscusWarning, match="force callback"):
        forgetful.solve()


def test_an_arc_of_order_4_is_stable_at_a_given_volume_but_not_at_a_given_pressure():
    solver = Solver(Mesh.drop(Geometry.PLANAR, 1, 2, 0.4), Geometry.PLANAR)
    solver.set("order", 4)
    solver.set("check_stability", 1)
    with pytest.raises(StateError):
        solver.get("stable")
    solver.solve()
    assert solver.get("mean_pressure") == pytest.approx(math.sin(2), abs=1e-8)
    assert solver.get("stable") == 1

    solver.set("hold_volume", 0)
    solver.set("pressure_offset", math.sin(2))
    with pytest.warns(MeniscusWarning, match="unstable"):
        solver.solve()
    assert solver.get("stable") == 0
