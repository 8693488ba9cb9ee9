/* Warnings: their count, their text, their lines in the log, and when they are cleared. */
#include "support.h"

static const char PREFIX[] = "warning: ";
static char text[1024];

static const char *only_warning(const mns_solver *solver) {
    int64_t length;
    CHECK(get(solver, "warnings") == 1);
    OK(mns_solver_warning(solver, 0, sizeof text, text, &length));
    CHECK(length == (int64_t)strlen(text) + 1);
    return text;
}

static mns_solver *new_drop_with_an_ignored_volume(void) {
    mns_solver *solver = new_drop(MNS_PLANAR, 0.4);
    OK(mns_solver_set(solver, "hold_volume", 0));
    OK(mns_solver_set(solver, "pressure_offset", 0.8));
    OK(mns_solver_set(solver, "target_volume", 1.5));
    return solver;
}

static mns_solver *load_a_drop_that_had_a_force(void) {
    mns_solver *solver;
    OK(mns_solver_load("stirred.checkpoint", &solver));
    return solver;
}

static void a_sound_solve_has_none(void) {
    int64_t length = 7;
    mns_solver *solver = new_stirred_drop();
    CHECK(get(solver, "warnings") == 0);
    OK(mns_solver_solve(solver));
    CHECK(get(solver, "warnings") == 0);
    FAILS(MNS_ERR_ARGUMENT, "`index` 0", mns_solver_warning(solver, 0, 0, NULL, &length));
    CHECK(length == 7);
    OK(mns_solver_save(solver, "stirred.checkpoint"));
    mns_solver_destroy(solver);
}

static void the_text_is_a_query(void) {
    int64_t needed, length = 7;
    char small[8] = "intact";
    mns_solver *solver = new_drop_with_an_ignored_volume();
    OK(mns_solver_solve(solver));
    CHECK(strstr(only_warning(solver), "\"target_volume\"") && strstr(text, "ignored"));
    OK(mns_solver_warning(solver, 0, 0, NULL, &needed));
    CHECK(needed == (int64_t)strlen(text) + 1);

    FAILS(MNS_ERR_ARGUMENT, "capacity", mns_solver_warning(solver, 0, needed - 1, text, &length));
    FAILS(MNS_ERR_ARGUMENT, "capacity of 8", mns_solver_warning(solver, 0, 8, small, &length));
    FAILS(MNS_ERR_ARGUMENT, "`index` 1", mns_solver_warning(solver, 1, 0, NULL, &length));
    FAILS(MNS_ERR_ARGUMENT, "`index` is negative", mns_solver_warning(solver, -1, 0, NULL, &length));
    FAILS(MNS_ERR_ARGUMENT, "`length` is NULL", mns_solver_warning(solver, 0, 0, NULL, NULL));
    FAILS(MNS_ERR_ARGUMENT, "`solver` is NULL", mns_solver_warning(NULL, 0, 0, NULL, &length));
    CHECK(length == 7 && strcmp(small, "intact") == 0);
    OK(mns_solver_warning(solver, 0, needed, text, &length));
    mns_solver_destroy(solver);
}

static void only_a_call_that_computes_clears_them(void) {
    mns_solver *solver = new_drop_with_an_ignored_volume();
    OK(mns_solver_solve(solver));
    OK(mns_solver_solve(solver));
    OK(mns_solver_set(solver, "hold_volume", 1));
    OK(mns_solver_set(solver, "pressure_offset", 0));
    OK(mns_solver_write(solver, "drop.csv"));
    CHECK(strstr(only_warning(solver), "ignored"));
    OK(mns_solver_solve(solver));
    CHECK(get(solver, "warnings") == 0);
    mns_solver_destroy(solver);
}

static void each_call_that_computes_names_a_missing_callback(void) {
    int32_t flag;
    double real, imag;
    for (int call = 0; call < 7; call++) {
        mns_solver *solver = load_a_drop_that_had_a_force();
        CHECK(get(solver, "warnings") == 0);
        switch (call) {
        case 0: OK(mns_solver_solve(solver)); break;
        case 1: OK(mns_solver_step(solver, &flag)); break;
        case 2: OK(mns_solver_follow(solver, 0.9, &flag)); break;
        case 3: OK(mns_solver_advance(solver, 0.01)); break;
        case 4: OK(mns_solver_time_step(solver, 0.01)); break;
        case 5: OK(mns_solver_growth_rates(solver, 1, &real, &imag)); break;
        default: OK(mns_solver_estimate_error(solver, "centroid_y", &real));
        }
        CHECK(strstr(only_warning(solver), "force callback"));
        mns_solver_destroy(solver);
    }
}

static void a_callback_that_is_set_again_or_removed_is_not_missing(void) {
    const mns_field_fn choices[] = {vortex, NULL};
    for (size_t i = 0; i < COUNT(choices); i++) {
        mns_solver *solver = load_a_drop_that_had_a_force();
        OK(mns_solver_set_force(solver, choices[i], NULL));
        OK(mns_solver_solve(solver));
        CHECK(get(solver, "warnings") == 0);
        mns_solver_destroy(solver);
    }
}

typedef struct {
    int lines, views;
    char logged[sizeof text];
} Host;

static void keep_warning(const char *line, void *user) {
    Host *host = user;
    if (strncmp(line, PREFIX, strlen(PREFIX)) != 0) return;
    host->lines++;
    snprintf(host->logged, sizeof host->logged, "%s", line + strlen(PREFIX));
}

static int32_t read_warning(const mns_solver *view, void *user) {
    Host *host = user;
    CHECK(strcmp(only_warning(view), host->logged) == 0);
    host->views++;
    return 0;
}

static void the_log_and_a_view_get_the_same_text(void) {
    Host host = {0, 0, ""};
    mns_solver *solver = load_a_drop_that_had_a_force();
    OK(mns_solver_set_log(solver, keep_warning, &host));
    OK(mns_solver_set_progress(solver, read_warning, &host));
    OK(mns_solver_solve(solver));
    CHECK(host.lines == 1 && host.views > 0 && strcmp(only_warning(solver), host.logged) == 0);
    mns_solver_destroy(solver);
}

int main(void) {
    a_sound_solve_has_none();
    the_text_is_a_query();
    only_a_call_that_computes_clears_them();
    each_call_that_computes_names_a_missing_callback();
    a_callback_that_is_set_again_or_removed_is_not_missing();
    the_log_and_a_view_get_the_same_text();
    return 0;
}
