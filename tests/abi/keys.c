/* Uses every key and field name in keys.inc. */
#include "support.h"

static double value;
static int64_t length;

static void mesh_keys(void) {
    mns_mesh *mesh;
    OK(mns_mesh_create_drop(MNS_PLANAR, 1, 1, 0.5, 0, &mesh));
#define MESH_RESULT(key) OK(mns_mesh_get(mesh, key, &value));
#include "keys.inc"
    mns_mesh_destroy(mesh);
}

static void boundary_setting(const char *key) {
    mns_solver *solver = new_drop(MNS_3D, 1);
    if (strcmp(key, "pressure") == 0) OK(mns_solver_set_boundary(solver, "wall", MNS_OUTFLOW));
    OK(mns_solver_set_boundary_value(solver, "wall", key, 1));
    OK(mns_solver_get_boundary_value(solver, "wall", key, &value));
    CHECK(value == 1);
    OK(mns_solver_unset_boundary_value(solver, "wall", key));
    mns_solver_destroy(solver);
}

/* In three dimensions, where the keys that end in _z exist too. */
static void solver_keys(void) {
    const double point[3] = {0, 0, 0.5};
    double values[3];
    int32_t inside;
    mns_solver *solver = new_drop(MNS_3D, 0.6);
    OK(mns_solver_solve(solver));
#define SETTING(key) OK(mns_solver_set(solver, key, get(solver, key)));
#define RESULT(key) OK(mns_solver_get(solver, key, &value));
#define BOUNDARY_SETTING(key) boundary_setting(key);
#define BOUNDARY_RESULT(key) OK(mns_solver_get_boundary_value(solver, "wall", key, &value));
#define SURFACE_FIELD(key) OK(mns_solver_query_surface(solver, key, 0, NULL, &length));
#define MESH_FIELD(key) OK(mns_solver_query_mesh(solver, key, 0, NULL, &length));
#define CONTACT_FIELD(key) OK(mns_solver_query_contact_line(solver, "wall", key, 0, NULL, &length));
#define TRACER_FIELD(key) OK(mns_solver_query_tracers(solver, key, 0, NULL, &length));
#define SAMPLE_FIELD(key) OK(mns_solver_sample(solver, key, 1, point, values, &inside));
#include "keys.inc"
    mns_solver_destroy(solver);
}

static void mode_fields(void) {
    double real, imag;
    mns_solver *solver = new_drop(MNS_PLANAR, 0.4);
    OK(mns_solver_growth_rates(solver, 1, &real, &imag));
#define MODE_FIELD(key) OK(mns_solver_query_mode(solver, 0, key, 0, NULL, &length));
#include "keys.inc"
    mns_solver_destroy(solver);
}

int main(void) {
    mesh_keys();
    solver_keys();
    mode_fields();
    return 0;
}
