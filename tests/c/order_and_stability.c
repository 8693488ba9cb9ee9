/* The keys "order", "check_stability" and "stable", on a pinned arc of a circle. */
#include "support.h"

/* Past the half circle, so that the pressure falls as the drop grows. */
static const double ANGLE = 2;

static mns_solver *new_arc(void) {
    mns_mesh *mesh;
    mns_solver *solver;
    OK(mns_mesh_create_drop(MNS_PLANAR, 1, ANGLE, 0.4, 0, &mesh));
    OK(mns_solver_create(mesh, MNS_PLANAR, &solver));
    mns_mesh_destroy(mesh);
    return solver;
}

static void each_order_is_more_accurate_on_the_same_quadratic_cells(void) {
    double last_error = 1e-2, nodes = 0;
    for (int order = 2; order <= 4; order++) {
        int64_t length;
        mns_solver *solver = new_arc();
        CHECK(get(solver, "order") == 2);
        OK(mns_solver_set(solver, "order", order));
        OK(mns_solver_solve(solver));
        double error = fabs(get(solver, "mean_pressure") - sin(ANGLE));
        printf("order %d: error %.1e\n", order, error);
        CHECK(error < last_error && get(solver, "order") == order);
        last_error = error;
        if (order == 2) nodes = get(solver, "nodes");
        OK(mns_solver_query_mesh(solver, "pressure", 0, NULL, &length));
        CHECK(length == nodes);
        mns_solver_destroy(solver);
    }
    CHECK(last_error < 1e-8);
}

static void an_order_that_does_not_exist_is_refused(void) {
    mns_solver *plane = new_arc(), *solid = new_drop(MNS_3D, 0.7);
    FAILS(MNS_ERR_ARGUMENT, "from 2 to 4", mns_solver_set(plane, "order", 1));
    FAILS(MNS_ERR_ARGUMENT, "whole", mns_solver_set(plane, "order", 2.5));
    FAILS(MNS_ERR_ARGUMENT, "three dimensions", mns_solver_set(solid, "order", 4));
    CHECK(get(plane, "order") == 2 && get(solid, "order") == 2);
    mns_solver_destroy(plane);
    mns_solver_destroy(solid);
}

static void accuracy_raises_only_an_order_that_was_not_set(void) {
    for (int is_set = 0; is_set < 2; is_set++) {
        mns_solver *solver = new_arc();
        if (is_set) OK(mns_solver_set(solver, "order", 2));
        OK(mns_solver_set(solver, "accuracy", 1e-6));
        OK(mns_solver_solve(solver));
        CHECK(is_set ? get(solver, "order") == 2 : get(solver, "order") > 2);
        mns_solver_destroy(solver);
    }
}

static void the_arc_is_stable_at_a_given_volume_but_not_at_a_given_pressure(void) {
    char text[256];
    int64_t length;
    double value = 7, real, imag;
    mns_solver *solver = new_arc();
    OK(mns_solver_solve(solver));
    FAILS(MNS_ERR_STATE, "check_stability", mns_solver_get(solver, "stable", &value));
    FAILS(MNS_ERR_ARGUMENT, "is a result", mns_solver_set(solver, "stable", 1));
    OK(mns_solver_growth_rates(solver, 1, &real, &imag));
    CHECK(value == 7 && real < 0 && get(solver, "stable") == 1);

    OK(mns_solver_set(solver, "check_stability", 1));
    OK(mns_solver_set(solver, "viscosity", 2));
    FAILS(MNS_ERR_STATE, "not known", mns_solver_get(solver, "stable", &value));
    OK(mns_solver_solve(solver));
    CHECK(get(solver, "stable") == 1 && get(solver, "warnings") == 0);

    OK(mns_solver_set(solver, "hold_volume", 0));
    OK(mns_solver_set(solver, "pressure_offset", sin(ANGLE)));
    OK(mns_solver_solve(solver));
    CHECK(get(solver, "stable") == 0 && get(solver, "warnings") == 1);
    OK(mns_solver_warning(solver, 0, sizeof text, text, &length));
    CHECK(strstr(text, "unstable"));
    mns_solver_destroy(solver);
}

int main(void) {
    each_order_is_more_accurate_on_the_same_quadratic_cells();
    an_order_that_does_not_exist_is_refused();
    accuracy_raises_only_an_order_that_was_not_set();
    the_arc_is_stable_at_a_given_volume_but_not_at_a_given_pressure();
    return 0;
}
