/* The progress callback is also called between states, so that a long call can be cancelled.
 * A force that sleeps makes a call long on any machine, and nothing here bounds a time. */
#include "support.h"
#include <unistd.h>

typedef struct {
    int naps, views, repeats, cancels;
    double iterations;
} Host;

/* Its first calls each outlast the time between heartbeats. */
static int32_t slow_vortex(int64_t count, const double *points, double time, double *force,
                           void *user) {
    Host *host = user;
    if (host->naps-- > 0) CHECK(usleep(900000) == 0);
    return vortex(count, points, time, force, NULL);
}

static int32_t watch(const mns_solver *view, void *user) {
    Host *host = user;
    CHECK(get(view, "volume") > 0);
    host->views++;
    host->repeats += get(view, "iterations") == host->iterations;
    host->iterations = get(view, "iterations");
    return host->cancels;
}

static mns_solver *new_slow_drop(Host *host) {
    mns_solver *solver = new_drop(MNS_PLANAR, 0.25);
    OK(mns_solver_set_force(solver, slow_vortex, host));
    OK(mns_solver_set_progress(solver, watch, host));
    return solver;
}

/* Its first call comes before the solver's clock starts. */
enum { NAPS = 2 };

static void heartbeats_repeat_a_state_and_change_no_bit(double expected) {
    Host host = {.naps = NAPS};
    mns_solver *solver = new_slow_drop(&host);
    OK(mns_solver_solve(solver));
    CHECK(host.repeats > 0 && host.views - host.repeats == get(solver, "iterations"));
    CHECK(get(solver, "centroid_x") == expected);
    mns_solver_destroy(solver);
}

static int32_t step(mns_solver *solver) {
    int32_t converged;
    return mns_solver_step(solver, &converged);
}

static int32_t time_step(mns_solver *solver) { return mns_solver_time_step(solver, 0.01); }

static int32_t follow(mns_solver *solver) {
    int32_t at_fold;
    return mns_solver_follow(solver, 0.5, &at_fold);
}

static void a_call_can_be_cancelled_before_its_first_state(int32_t (*run)(mns_solver *),
                                                           double expected) {
    Host host = {.naps = NAPS, .cancels = 1};
    mns_solver *solver = new_slow_drop(&host);
    FAILS(MNS_ERR_CANCELLED, "progress", run(solver));
    CHECK(host.views == 1 && host.repeats == 1);
    CHECK(get(solver, "max_speed") == 0 && get(solver, "time") == 0 && get(solver, "load") == 1);
    host = (Host){0};
    OK(mns_solver_solve(solver));
    CHECK(fabs(get(solver, "centroid_x") - expected) < 1e-8);
    mns_solver_destroy(solver);
}

int main(void) {
    mns_solver *unwatched = new_stirred_drop();
    OK(mns_solver_solve(unwatched));
    double expected = get(unwatched, "centroid_x");
    mns_solver_destroy(unwatched);

    heartbeats_repeat_a_state_and_change_no_bit(expected);
    a_call_can_be_cancelled_before_its_first_state(mns_solver_solve, expected);
    a_call_can_be_cancelled_before_its_first_state(step, expected);
    a_call_can_be_cancelled_before_its_first_state(time_step, expected);
    a_call_can_be_cancelled_before_its_first_state(follow, expected);
    return 0;
}
