/* A drop on a stripe that it wets at 60 degrees, in a wall that it wets at 75. It stretches along the
 * stripe, and its line follows the border for a while before it crosses.
 *
 *     striped_drop [CELL_SIZE]    in radii of the drop */
#include "example.h"

static int32_t stripe(int64_t count, const double *points, double time, double *angles, void *user) {
    (void)user, (void)time;
    for (int64_t i = 0; i < count; i++) angles[i] = (fabs(points[3 * i]) < 0.5 ? 60 : 75) * PI / 180;
    return 0;
}

int main(int argc, char **argv) {
    mns_solver *solver = create_drop(MNS_3D, cbrt(1.5 / PI), cell_size(argc, argv, 0.12));
    check(mns_solver_set(solver, "target_volume", 1));
    check(mns_solver_set_boundary_field(solver, "wall", "contact_angle", stripe, NULL));
    check(mns_solver_solve(solver));

    printf("Beside Surface Evolver:\n");
    compare("surface area", get(solver, "surface_area"), 4.022, 5e-3);
    compare("pressure", get(solver, "mean_pressure"), 2.023, 5e-3);
    check(mns_solver_write(solver, "striped_drop.svg"));
    printf("Wrote striped_drop.svg.\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
