/* A thousand cycles of create, fail and destroy, for valgrind to watch. */
#include "support.h"

static void cycle(void) {
    const double corners[] = {0, 0, 1, 0, 0, 1};
    const int64_t triangle[] = {0, 1, 2}, broken[] = {0, 1, 7};
    mns_outline *outline;
    mns_mesh *mesh;
    mns_series *series;
    mns_solver *solver;

    OK(mns_outline_create(&outline));
    OK(mns_outline_add_polygon(outline, "wall", 2, corners));
    CHECK(mns_mesh_from_outline(outline, 0.5, 0, &mesh) < 0);
    mns_outline_destroy(outline);

    FAILS(MNS_ERR_IO, "missing", mns_mesh_read("missing.msh", &mesh));
    FAILS(MNS_ERR_IO, "missing", mns_solver_load("missing.checkpoint", &solver));
    FAILS(MNS_ERR_MESH, "7", mns_mesh_create(2, 3, corners, 1, 3, broken, &mesh));
    OK(mns_mesh_create(2, 3, corners, 1, 3, triangle, &mesh));
    mns_mesh_destroy(mesh);

    solver = new_drop(MNS_PLANAR, 1);
    FAILS(MNS_ERR_ARGUMENT, "colour", mns_solver_set(solver, "colour", 1));
    OK(mns_solver_set_force(solver, not_a_number, NULL));
    FAILS(MNS_ERR_CALLBACK, "force", mns_solver_solve(solver));

    OK(mns_series_create(&series));
    OK(mns_series_add(series, solver));
    FAILS(MNS_ERR_ARGUMENT, ".pvd", mns_series_write(series, "run.mp4"));
    mns_series_destroy(series);
    mns_solver_destroy(solver);
}

int main(void) {
    for (int i = 0; i < 1000; i++) cycle();
    return 0;
}
