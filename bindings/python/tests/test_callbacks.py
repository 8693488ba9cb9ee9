"""Exceptions, Ctrl-C and lifetimes across the library."""

import gc
import signal
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import meniscus


class Trouble(BaseException):
    pass


def make_trouble(*_):
    raise Trouble


@pytest.mark.parametrize("setter", ["set_potential", "set_log", "set_progress"])
def test_an_exception_is_carried_across_with_its_traceback(drop, shear, setter, capfd):
    solver = drop()
    solver.set_force(shear)
    getattr(solver, setter)(make_trouble)
    with pytest.raises(Trouble) as caught:
        solver.solve()
    assert caught.traceback[-1].name == "make_trouble"
    getattr(solver, setter)(None)
    solver.solve()
    assert solver.get("converged") and capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("force", "words"),
    [
        (lambda points, time: points.T, "shape"),
        (lambda points, time: points[:, :1], "shape"),
        (lambda points, time: None, "object"),
        (lambda points, time: 1j * points, "complex"),
        (lambda points, time: np.nan * points, "finite"),
    ],
)
def test_unusable_values_are_explained(drop, force, words):
    solver = drop()
    solver.set_force(force)
    with pytest.raises(meniscus.CallbackError, match=f"force.*{words}"):
        solver.solve()


def test_retry_asks_for_a_shorter_step(drop, shear):
    solver, lines, refused = drop(), [], []

    def force(points, time):
        if lines and not refused:
            refused.append(points)
            raise meniscus.Retry
        return shear(points, time)

    solver.set_log(lines.append)
    solver.set_force(force)
    solver.solve()
    assert solver.get("converged") and refused[0].flags.owndata


def test_a_cancelled_call_resumes_and_its_view_expires(drop, shear):
    solver, views = drop(), []
    solver.set_force(shear)
    solver.set_progress(lambda view: views.append(view) or len(views) == 1)
    with pytest.raises(meniscus.CancelledError):
        solver.solve()
    with pytest.raises(meniscus.StateError, match="view"):
        views[0].get("volume")
    solver.solve()
    assert solver.get("converged")


def test_a_callback_may_use_another_solver_but_not_its_own(drop, shear):
    solver, other = drop(), drop()
    other.set_force(shear)
    solver.set_progress(lambda view: other.solve())
    solver.solve()
    assert other.get("converged")
    solver.set_force(shear)
    solver.set_progress(lambda view: solver.set_progress(None))
    with pytest.raises(meniscus.StateError, match="busy"):
        solver.solve()


def test_closing_in_a_callback_lets_the_call_finish(drop, shear):
    solver, converged = drop(), []
    solver.set_force(shear)
    solver.set_progress(lambda view: (solver.close(), converged.append(view.get("converged"))))
    solver.solve()
    assert converged[0] == 0 and converged[-1] == 1


def test_a_solver_that_its_callback_refers_to_is_collected(drop):
    solver = drop()
    solver.set_log(lambda line, owner=solver: None)
    watcher = weakref.ref(solver)
    del solver
    gc.collect()
    assert watcher() is None


@pytest.mark.parametrize("has_callback", [False, True])
def test_ctrl_c_stops_a_long_call_and_leaves_a_state_that_resumes(drop, shear, has_callback, capfd):
    solver = drop()
    solver.set_gravity((0.5, 0))
    solver.set_force(shear if has_callback else None)
    solver.set("max_time_step", 1e-3)

    def interrupt_once_busy():
        # Processor time passes only while the solver works, however busy the machine is.
        while time.process_time() < start + 0.3:
            time.sleep(0.01)
        signal.raise_signal(signal.SIGINT)

    # A test run in the background inherits SIGINT as ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.process_time()
    try:
        with pytest.raises(KeyboardInterrupt):
            threading.Thread(target=interrupt_once_busy).start()
            solver.advance(100)
    finally:
        signal.signal(signal.SIGINT, previous)
    stopped = solver.get("time")
    assert 0 < stopped < 100 and capfd.readouterr() == ("", "")
    solver.advance(stopped + 1e-3)
    assert solver.get("time") == stopped + 1e-3


def test_ctrl_c_stops_a_stationary_solve_with_no_callback(drop):
    solver = drop(cell_size=0.03)
    solver.set_gravity((0.5, -1))
    solver.set("method", meniscus.Method.ALTERNATING)
    solver.set("step_size", 1e-3)
    solver.set("max_iterations", 100_000)
    # This timer counts processor time, so it rings inside the solve however busy the machine is.
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
            solver.solve()
    finally:
        signal.signal(signal.SIGVTALRM, previous)
    assert solver.get("iterations") > 0 and not solver.get("converged")


def test_threads_keep_their_exceptions_apart(drop, shear):
    def work(index):
        solver = drop()
        solver.set_force(make_trouble if index % 2 else shear)
        solver.solve()
        return solver.get("centroid_x")

    with ThreadPoolExecutor(4) as pool:
        runs = [pool.submit(work, index) for index in range(8)]
    assert {run.result() for run in runs[::2]} == {work(0)}
    assert all(isinstance(run.exception(), Trouble) for run in runs[1::2])
