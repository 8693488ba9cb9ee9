/* Bad input gets its code and a message that names the cause, and spoils nothing. */
#include "support.h"

#define BAD(words, call) FAILS(MNS_ERR_ARGUMENT, words, call)

static const double SQUARE[] = {0, 0, 1, 0, 1, 1, 0, 1, 2, 1};
static const int64_t HALVES[] = {0, 1, 2, 0, 2, 3};

static void bad_meshes(void) {
    const int64_t three_on_a_side[] = {0, 1, 2, 0, 2, 3, 0, 4, 2}, out_of_range[] = {0, 1, -9};
    const double not_finite[] = {0, 0, 1, 0, NAN, 1};
    mns_mesh *mesh = NULL;
    BAD("`mesh` is NULL", mns_mesh_create_drop(MNS_PLANAR, 1, 1, 0.5, 0, NULL));
    BAD("geometry 3", mns_mesh_create_drop(3, 1, 1, 0.5, 0, &mesh));
    BAD("radius", mns_mesh_create_drop(MNS_PLANAR, -1, 1, 0.5, 0, &mesh));
    BAD("angle", mns_mesh_create_drop(MNS_PLANAR, 1, 90, 0.5, 0, &mesh));
    BAD("size", mns_mesh_create_drop(MNS_PLANAR, 1, 1, NAN, 0, &mesh));
    FAILS(MNS_ERR_LIMIT, "cells", mns_mesh_create_drop(MNS_PLANAR, 1, 1, 1e-9, 0, &mesh));

    BAD("`dim` 4", mns_mesh_create(4, 4, SQUARE, 2, 3, HALVES, &mesh));
    BAD("`nodes_per_cell` 4", mns_mesh_create(2, 4, SQUARE, 1, 4, HALVES, &mesh));
    BAD("`node_count` is negative", mns_mesh_create(2, -4, SQUARE, 2, 3, HALVES, &mesh));
    BAD("`coordinates` is NULL", mns_mesh_create(2, 4, NULL, 2, 3, HALVES, &mesh));
    BAD("`cells` is NULL", mns_mesh_create(2, 4, SQUARE, 2, 3, NULL, &mesh));
    FAILS(MNS_ERR_LIMIT, "node_count", mns_mesh_create(2, INT64_MAX, SQUARE, 2, 3, HALVES, &mesh));
    FAILS(MNS_ERR_LIMIT, "cell_count", mns_mesh_create(2, 4, SQUARE, INT64_MAX, 3, HALVES, &mesh));
    FAILS(MNS_ERR_MESH, "-9", mns_mesh_create(2, 4, SQUARE, 1, 3, out_of_range, &mesh));
    FAILS(MNS_ERR_MESH, "manifold", mns_mesh_create(2, 5, SQUARE, 3, 3, three_on_a_side, &mesh));
    FAILS(MNS_ERR_MESH, "NaN", mns_mesh_create(2, 3, not_finite, 1, 3, HALVES, &mesh));

    BAD("`path` is NULL", mns_mesh_read(NULL, &mesh));
    BAD("`outline` is NULL", mns_mesh_from_outline(NULL, 0.5, 0, &mesh));
    FAILS(MNS_ERR_IO, "missing.msh", mns_mesh_read("missing.msh", &mesh));
    FAILS(MNS_ERR_MESH, "Physical Surface", mns_mesh_read(MESH_FOLDER "/no-liquid-group.msh", &mesh));
    CHECK(mesh == NULL);
}

static void a_boundary_with_no_kind(void) {
    const int64_t lid[] = {2, 3}, rest[] = {3, 0, 0, 1, 1, 2}, diagonal[] = {0, 2};
    mns_mesh *mesh;
    mns_solver *solver = NULL;
    int64_t length;
    OK(mns_mesh_create(2, 4, SQUARE, 2, 3, HALVES, &mesh));
    FAILS(MNS_ERR_MESH, "inner", mns_mesh_add_boundary(mesh, "inner", 1, diagonal));
    FAILS(MNS_ERR_LIMIT, "facet_count", mns_mesh_add_boundary(mesh, "lid", INT64_MAX, lid));
    OK(mns_mesh_add_boundary(mesh, "lid", 1, lid));
    OK(mns_mesh_add_boundary(mesh, "wall", 3, rest));
    BAD("`index` 9", mns_mesh_boundary_name(mesh, 9, 0, NULL, &length));
    CHECK(mns_solver_create(mesh, MNS_3D, &solver) < 0 && solver == NULL);
    OK(mns_solver_create(mesh, MNS_PLANAR, &solver));
    CHECK(mns_solver_solve(solver) < 0 && strstr(mns_last_error(), "\"lid\""));
    OK(mns_solver_set_boundary(solver, "lid", MNS_FREE_SURFACE));
    OK(mns_solver_solve(solver));
    mns_solver_destroy(solver);
    mns_mesh_destroy(mesh);
}

static void bad_settings(mns_solver *solver) {
    const double not_finite[] = {0, INFINITY};
    char long_key[10000] = "";
    memset(long_key, 'k', sizeof long_key - 1);
    BAD("`solver` is NULL", mns_solver_set(NULL, "load", 1));
    BAD("`key` is NULL", mns_solver_set(solver, NULL, 1));
    BAD("`key` is not UTF-8", mns_solver_set(solver, "viscosit\xe9", 1));
    BAD("Did you mean \"viscosity\"", mns_solver_set(solver, "viscocity", 1));
    BAD("Did you mean", mns_solver_set(solver, long_key, 1));
    BAD("viscosity", mns_solver_set(solver, "viscosity", -1));
    BAD("surface_tension", mns_solver_set(solver, "surface_tension", NAN));
    BAD("method", mns_solver_set(solver, "method", 0.5));
    BAD("volume", mns_solver_set(solver, "volume", 1));
    BAD("kind 9", mns_solver_set_boundary(solver, "wall", 9));
    BAD("\"wall\"", mns_solver_set_boundary(solver, "wal", MNS_WALL));
    BAD("contact_angle", mns_solver_set_boundary_value(solver, "wall", "contact_angle", 90));
    BAD("`gravity` is NULL", mns_solver_set_gravity(solver, NULL));
    BAD("ravity", mns_solver_set_gravity(solver, not_finite));
    BAD("`velocity` is NULL", mns_solver_set_initial_velocity(solver, NULL, NULL));
}

static void bad_runs(mns_solver *solver) {
    double real = 7;
    int32_t flag = 7;
    BAD("`converged` is NULL", mns_solver_step(solver, NULL));
    BAD("`at_fold` is NULL", mns_solver_follow(solver, 0, NULL));
    BAD("load", mns_solver_follow(solver, NAN, &flag));
    BAD("time", mns_solver_advance(solver, -1));
    BAD("time step", mns_solver_time_step(solver, NAN));
    BAD("`count` is negative", mns_solver_growth_rates(solver, -1, &real, &real));
    BAD("`imag` is NULL", mns_solver_growth_rates(solver, 1, &real, NULL));
    FAILS(MNS_ERR_LIMIT, "count", mns_solver_add_tracers(solver, INT64_MAX, SQUARE, 0));
    CHECK(real == 7 && flag == 7);
}

static void too_little_memory(void) {
    mns_solver *solver = new_stirred_drop();
    OK(mns_solver_set(solver, "memory_limit", 1000));
    FAILS(MNS_ERR_LIMIT, "memory_limit", mns_solver_solve(solver));
    OK(mns_solver_set(solver, "memory_limit", 1e9));
    OK(mns_solver_solve(solver));
    mns_solver_destroy(solver);
}

static void bad_queries(const mns_solver *solver) {
    double values[2] = {7, 7}, *askew = (double *)((uintptr_t)values + 1);
    int64_t length = 7;
    int32_t inside = 7;
    BAD("`solver` is NULL", mns_solver_get(NULL, "volume", values));
    BAD("`value` is NULL", mns_solver_get(solver, "volume", NULL));
    BAD("`value` is not aligned", mns_solver_get(solver, "volume", askew));
    BAD("\"rms_speed\"", mns_solver_get(solver, "rms_sped", values));
    BAD("capacity of 2", mns_solver_query_surface(solver, "position", 2, values, &length));
    BAD("`capacity` is negative", mns_solver_query_surface(solver, "normal", -1, values, &length));
    BAD("`length` is NULL", mns_solver_query_surface(solver, "position", 0, NULL, NULL));
    BAD("\"curvature\"", mns_solver_query_surface(solver, "curvatur", 2, values, &length));
    BAD("capacity of 16", mns_solver_picture(solver, 16, (char *)values, &length));
    BAD("`inside` is NULL", mns_solver_sample(solver, "velocity", 1, SQUARE, values, NULL));
    BAD("colour", mns_solver_sample(solver, "colour", 1, SQUARE, values, &inside));
    FAILS(MNS_ERR_LIMIT, "count",
          mns_solver_sample(solver, "pressure", INT64_MAX, SQUARE, values, &inside));
    CHECK(values[0] == 7 && values[1] == 7 && length == 7 && inside == 7);
}

static void bad_files(const mns_solver *solver) {
    mns_solver *loaded = NULL;
    BAD(".vtu", mns_solver_write(solver, "drop.png"));
    FAILS(MNS_ERR_IO, "missing/drop.svg", mns_solver_write(solver, "missing/drop.svg"));
    FAILS(MNS_ERR_IO, "missing/drop", mns_solver_save(solver, "missing/drop"));
    FAILS(MNS_ERR_IO, "clean.msh", mns_solver_load(MESH_FOLDER "/clean.msh", &loaded));
    BAD("`series` is NULL", mns_series_add(NULL, solver));
    CHECK(loaded == NULL);
}

int main(void) {
    mns_outline_destroy(NULL);
    mns_mesh_destroy(NULL);
    mns_solver_destroy(NULL);
    mns_series_destroy(NULL);
    CHECK(*mns_last_error() == '\0');

    bad_meshes();
    a_boundary_with_no_kind();
    too_little_memory();

    mns_solver *abused = new_stirred_drop(), *spared = new_stirred_drop();
    bad_settings(abused);
    bad_runs(abused);
    bad_queries(abused);
    bad_files(abused);
    OK(mns_solver_solve(abused));
    OK(mns_solver_solve(spared));
    CHECK(get(abused, "rms_speed") == get(spared, "rms_speed"));
    mns_solver_destroy(abused);
    mns_solver_destroy(spared);
    return 0;
}
