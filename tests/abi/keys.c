/* Tries each word of the standard input as every kind of key, and prints those that the library
 * takes as the lines of keys.inc. A setting's line is followed by its default. */
#include "support.h"

static double value;
static int64_t length;

static void list(const char *kind, const char *key, int is_taken) {
    if (is_taken) printf("%s(\"%s\")\n", kind, key);
}

static void try_solver_key(mns_solver *solver, const char *key) {
    /* A result that is not known yet gives MNS_ERR_STATE. */
    if (mns_solver_get(solver, key, &value) == MNS_ERR_ARGUMENT) return;
    if (mns_solver_set(solver, key, value) == MNS_OK) printf("SETTING(\"%s\") %.17g\n", key, value);
    else list("RESULT", key, 1);
}

static void try_boundary_key(mns_solver *solver, const char *key) {
    /* An angle that is not set gives MNS_ERR_STATE. */
    if (mns_solver_get_boundary_value(solver, "wall", key, &value) == MNS_ERR_ARGUMENT) return;
    int is_setting = mns_solver_unset_boundary_value(solver, "wall", key) == MNS_OK;
    list(is_setting ? "BOUNDARY_SETTING" : "BOUNDARY_RESULT", key, 1);
}

static void try_field(const mns_solver *solver, const char *key) {
    list("SURFACE_FIELD", key, !mns_solver_query_surface(solver, key, 0, NULL, &length));
    list("MESH_FIELD", key, !mns_solver_query_mesh(solver, key, 0, NULL, &length));
    list("CONTACT_FIELD", key, !mns_solver_query_contact_line(solver, "wall", key, 0, NULL, &length));
    list("MODE_FIELD", key, !mns_solver_query_mode(solver, 0, key, 0, NULL, &length));
    list("TRACER_FIELD", key, !mns_solver_query_tracers(solver, key, 0, NULL, &length));
    list("SAMPLE_FIELD", key, !mns_solver_sample(solver, key, 0, NULL, NULL, NULL));
}

int main(void) {
    char word[256];
    double real, imag;
    mns_mesh *mesh;
    mns_solver *fresh = new_drop(MNS_PLANAR, 0.5), *solved = new_drop(MNS_PLANAR, 0.5);
    OK(mns_mesh_create_drop(MNS_PLANAR, 1, 1, 0.5, 0, &mesh));
    OK(mns_solver_growth_rates(solved, 1, &real, &imag));
    while (scanf("%255s", word) == 1) {
        list("MESH_RESULT", word, !mns_mesh_get(mesh, word, &value));
        try_solver_key(fresh, word);
        try_boundary_key(fresh, word);
        try_field(solved, word);
    }
    mns_mesh_destroy(mesh);
    mns_solver_destroy(fresh);
    mns_solver_destroy(solved);
    return 0;
}
