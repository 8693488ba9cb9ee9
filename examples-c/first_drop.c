/* A drop on a tilted wall: find its shape and draw it. */
#include <meniscus.h>
#include <stdio.h>

int main(void) {
    const double right_angle = 1.5707963267948966, gravity[2] = {0.5, -1.0};
    mns_mesh *mesh = NULL;
    mns_solver *solver = NULL;
    double shift = 0.0;

    /* Each call returns MNS_OK, which is 0, so the chain stops at the first failure. */
    int failed = mns_mesh_create_drop(MNS_PLANAR, 1.0, right_angle, 0.1, 0.0, &mesh)
              || mns_solver_create(mesh, MNS_PLANAR, &solver)
              || mns_solver_set_gravity(solver, gravity)
              || mns_solver_solve(solver)
              || mns_solver_get(solver, "centroid_x", &shift)
              || mns_solver_write(solver, "first_drop.svg");

    if (failed) fprintf(stderr, "%s\n", mns_last_error());
    else printf("The drop's centre moved %.4f downhill. See first_drop.svg.\n", shift);
    mns_solver_destroy(solver);
    mns_mesh_destroy(mesh);
    return failed || shift < 0.1276 || shift > 0.1278; /* The exact shift is 0.12767. */
}
