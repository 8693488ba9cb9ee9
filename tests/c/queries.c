/* Each wrapper hands over the right arrays, in the layout that the header states. */
#include "support.h"

enum { ROOM = 20000 };
static double values[ROOM];
static int64_t indices[ROOM], length;

static int is_near(double value, double expected) {
    return fabs(value - expected) < 1e-3;
}

static void a_resting_half_disc(void) {
    const double points[] = {0, 0.5, 0, 2};
    double sampled[5] = {7, 7, 7, 7, 7};
    int32_t inside[3] = {7, 7, 7};
    mns_solver *solver = new_drop(MNS_PLANAR, 0.2);
    OK(mns_solver_solve(solver));

    OK(mns_solver_query_surface(solver, "position", 0, NULL, &length));
    int64_t nodes = length / 2;
    values[length] = 7;
    OK(mns_solver_query_surface(solver, "position", length, values, &length));
    CHECK(nodes > 2 && values[length] == 7);
    for (int64_t i = 0; i < nodes; i++) CHECK(is_near(hypot(values[2 * i], values[2 * i + 1]), 1));
    OK(mns_solver_query_surface_facets(solver, ROOM, indices, &length));
    CHECK(length == 3 * (nodes - 1) / 2);
    for (int64_t i = 0; i < length; i++) CHECK(indices[i] >= 0 && indices[i] < nodes);

    OK(mns_solver_query_cells(solver, ROOM, indices, &length));
    CHECK(length == 6 * get(solver, "cells"));
    OK(mns_solver_query_mesh(solver, "pressure", ROOM, values, &length));
    CHECK(length == get(solver, "nodes") && is_near(values[length - 1], 1));
    OK(mns_solver_query_contact_line(solver, "wall", "angle", ROOM, values, &length));
    CHECK(length == 2 && is_near(values[0], M_PI_2) && is_near(values[1], M_PI_2));

    OK(mns_solver_sample(solver, "pressure", 2, points, sampled, inside));
    CHECK(is_near(sampled[0], 1) && sampled[1] == 0 && sampled[2] == 7);
    CHECK(inside[0] == 1 && inside[1] == 0 && inside[2] == 7);
    OK(mns_solver_sample(solver, "velocity", 2, points, sampled, inside));
    CHECK(is_near(sampled[0], 0) && sampled[3] == 0 && sampled[4] == 7);
    OK(mns_solver_sample(solver, "velocity", 0, NULL, NULL, NULL));

    OK(mns_solver_add_tracers(solver, 1, points, 42));
    OK(mns_solver_query_tracers(solver, "group", ROOM, values, &length));
    CHECK(length == 1 && values[0] == 42);
    OK(mns_solver_clear_tracers(solver));
    CHECK(get(solver, "tracers") == 0);
    mns_solver_destroy(solver);
}

static void the_picture_is_the_file(void) {
    size_t size;
    mns_solver *solver = new_drop(MNS_PLANAR, 0.5);
    OK(mns_solver_write(solver, "drop.svg"));
    char *file = read_file("drop.svg", &size), *text = malloc(size + 1);
    OK(mns_solver_picture(solver, (int64_t)size + 1, text, &length));
    CHECK(length == (int64_t)size + 1 && strcmp(text, file) == 0);
    free(file);
    free(text);
    mns_solver_destroy(solver);
}

static void an_outline_keeps_its_names(void) {
    const double cup[] = {0, 1, 0, 0, 2, 0, 2, 1}, top[] = {2, 1, 1, 1, 0, 1};
    char name[16];
    double area;
    mns_outline *outline;
    mns_mesh *mesh;
    OK(mns_outline_create(&outline));
    OK(mns_outline_add_polygon(outline, "b\xc3\xa9" "cher", 4, cup));
    OK(mns_outline_add_curve(outline, "surface", 3, top));
    OK(mns_mesh_from_outline(outline, 0.5, 0, &mesh));
    mns_outline_destroy(outline);
    OK(mns_mesh_get(mesh, "volume", &area));
    CHECK(is_near(area, 2));
    OK(mns_mesh_boundary_name(mesh, 0, sizeof name, name, &length));
    CHECK(length == 8 && strcmp(name, "b\xc3\xa9" "cher") == 0);
    mns_mesh_destroy(mesh);
}

static int32_t three(int64_t count, const double *points, double time, double *scalars, void *user) {
    (void)points, (void)time, (void)user;
    for (int64_t i = 0; i < count; i++) scalars[i] = 3;
    return 0;
}

static int32_t outward(int64_t count, const double *points, double time, double *vectors, void *user) {
    (void)time, (void)user;
    memcpy(vectors, points, 2 * (size_t)count * sizeof *points);
    return 0;
}

static double pressure_with(int32_t (*set)(mns_solver *, mns_field_fn, void *), mns_field_fn field) {
    mns_solver *solver = new_drop(MNS_PLANAR, 0.2);
    OK(set(solver, field, NULL));
    OK(mns_solver_solve(solver));
    double pressure = get(solver, "mean_pressure");
    mns_solver_destroy(solver);
    return pressure;
}

/* None of these changes the half disc, and each gives it another pressure. */
static void each_setter_sets_its_own_field(void) {
    CHECK(is_near(pressure_with(mns_solver_set_potential, three), 1));
    CHECK(is_near(pressure_with(mns_solver_set_tension, three), 3));
    CHECK(is_near(pressure_with(mns_solver_set_surface_pressure, three), 4));
    CHECK(is_near(pressure_with(mns_solver_set_traction, outward), 0));
    CHECK(is_near(pressure_with(mns_solver_set_force, outward), 0.75));
}

int main(void) {
    a_resting_half_disc();
    the_picture_is_the_file();
    an_outline_keeps_its_names();
    each_setter_sets_its_own_field();
    return 0;
}
