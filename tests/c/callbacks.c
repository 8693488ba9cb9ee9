/* The log, progress, cancelling, and calls back into the library. */
#include "support.h"

/* Two paths to one state leave the inner nodes in very slightly different places. */
static const double SAME_STATE = 1e-8;

static void count_line(const char *line, void *lines) {
    CHECK(*line && !strchr(line, '\n'));
    ++*(int *)lines;
}

static void the_log_gets_a_line_an_iteration(void) {
    int lines = 0;
    mns_solver *solver = new_stirred_drop();
    OK(mns_solver_set_log(solver, count_line, &lines));
    OK(mns_solver_solve(solver));
    CHECK(lines > 1 && lines == get(solver, "iterations"));

    lines = 0;
    OK(mns_solver_set_log(solver, NULL, NULL));
    OK(mns_solver_set(solver, "load", 0.9));
    OK(mns_solver_solve(solver));
    CHECK(lines == 0);
    mns_solver_destroy(solver);
}

static int32_t cancel_second_call(const mns_solver *view, void *calls) {
    (void)view;
    return ++*(int *)calls == 2;
}

static int32_t advance_a_little(mns_solver *solver) {
    return mns_solver_advance(solver, 0.2);
}

static int32_t follow_from_rest(mns_solver *solver) {
    int32_t at_fold;
    return mns_solver_follow(solver, 0.5, &at_fold);
}

static void a_cancelled_call_resumes(int32_t (*run)(mns_solver *), double start_load) {
    int calls = 0;
    mns_solver *whole = new_stirred_drop(), *broken = new_stirred_drop();
    OK(mns_solver_set(whole, "load", start_load));
    OK(mns_solver_set(broken, "load", start_load));
    OK(run(whole));
    OK(mns_solver_set_progress(broken, cancel_second_call, &calls));
    FAILS(MNS_ERR_CANCELLED, "progress", run(broken));
    CHECK(calls == 2 && get(broken, "centroid_x") != get(whole, "centroid_x"));
    OK(run(broken));
    CHECK(fabs(get(broken, "centroid_x") - get(whole, "centroid_x")) < SAME_STATE);
    mns_solver_destroy(whole);
    mns_solver_destroy(broken);
}

typedef struct {
    mns_solver *busy, *other;
    mns_series *series;
    int fields, lines, views;
} Host;

static void reenter(const Host *host) {
    double value = 7;
    FAILS(MNS_ERR_STATE, "busy", mns_solver_solve(host->busy));
    FAILS(MNS_ERR_STATE, "busy", mns_solver_set_force(host->busy, NULL, NULL));
    FAILS(MNS_ERR_STATE, "busy", mns_solver_get(host->busy, "volume", &value));
    FAILS(MNS_ERR_STATE, "busy", mns_series_add(host->series, host->busy));
    CHECK(value == 7);
    mns_solver_destroy(host->busy);
    OK(mns_solver_set(host->other, "viscosity", 2));
}

static int32_t reentering_force(int64_t count, const double *points, double time, double *force,
                                void *user) {
    Host *host = user;
    reenter(host);
    host->fields++;
    return vortex(count, points, time, force, NULL);
}

static void reentering_log(const char *line, void *user) {
    Host *host = user;
    (void)line;
    reenter(host);
    host->lines++;
}

static int32_t reentering_progress(const mns_solver *view, void *user) {
    Host *host = user;
    reenter(host);
    CHECK(view != host->busy);
    /* Under valgrind an iteration is slow enough for a heartbeat to repeat the last state. */
    host->views += get(view, "iterations") != host->views;
    CHECK(get(view, "iterations") == host->views);
    OK(mns_series_add(host->series, view));
    FAILS(MNS_ERR_STATE, "read-only", mns_solver_set((mns_solver *)view, "load", 0));
    mns_solver_destroy((mns_solver *)view);
    return 0;
}

static void a_busy_handle_refuses_calls_and_carries_on(void) {
    Host host = {new_stirred_drop(), new_stirred_drop(), NULL, 0, 0, 0};
    OK(mns_solver_solve(host.other));
    double expected = get(host.other, "rms_speed");
    OK(mns_series_create(&host.series));
    OK(mns_solver_set_force(host.busy, reentering_force, &host));
    OK(mns_solver_set_log(host.busy, reentering_log, &host));
    OK(mns_solver_set_progress(host.busy, reentering_progress, &host));
    OK(mns_solver_solve(host.busy));
    CHECK(host.fields > 0 && host.lines > 0 && host.views > 0);
    CHECK(get(host.busy, "rms_speed") == expected);
    mns_series_destroy(host.series);
    mns_solver_destroy(host.busy);
    mns_solver_destroy(host.other);
}

typedef struct {
    int calls_left;
    int32_t answer;
} Refusal;

static int32_t refusing_once(int64_t count, const double *points, double time, double *force,
                             void *user) {
    Refusal *refusal = user;
    return refusal->calls_left-- == 0 ? refusal->answer : vortex(count, points, time, force, NULL);
}

static void a_field_can_ask_to_retry_or_to_stop(void) {
    Refusal retry = {3, 1}, halt = {3, -1};
    mns_solver *retried = new_stirred_drop(), *halted = new_stirred_drop();
    OK(mns_solver_set_force(retried, refusing_once, &retry));
    OK(mns_solver_solve(retried));
    CHECK(retry.calls_left < -1);

    OK(mns_solver_set_force(halted, refusing_once, &halt));
    FAILS(MNS_ERR_CALLBACK, "force", mns_solver_solve(halted));
    CHECK(halt.calls_left == -1);
    OK(mns_solver_solve(halted));
    CHECK(fabs(get(halted, "centroid_x") - get(retried, "centroid_x")) < SAME_STATE);
    mns_solver_destroy(retried);
    mns_solver_destroy(halted);
}

int main(void) {
    the_log_gets_a_line_an_iteration();
    a_busy_handle_refuses_calls_and_carries_on();
    a_field_can_ask_to_retry_or_to_stop();
    a_cancelled_call_resumes(mns_solver_solve, 1);
    a_cancelled_call_resumes(advance_a_little, 1);
    a_cancelled_call_resumes(follow_from_rest, 0);
    return 0;
}
