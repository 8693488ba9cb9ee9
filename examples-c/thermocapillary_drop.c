/* A round drop on a hot plate. Its top is cooler, so the tension there is higher and pulls the
 * surface upward. The liquid returns down the axis.
 *
 *     thermocapillary_drop [CELL_SIZE] */
#include "example.h"

static int32_t tension(int64_t count, const double *points, double time, double *values,
                       void *user) {
    (void)time, (void)user;
    for (int64_t i = 0; i < count; i++) values[i] = 1 + 0.4 * points[2 * i + 1];
    return 0;
}

int main(int argc, char **argv) {
    mns_solver *solver = create_drop(MNS_AXISYMMETRIC, 1, cell_size(argc, argv, 0.05));
    check(mns_solver_set_tension(solver, tension, NULL));
    check(mns_solver_solve(solver));

    printf("A thermocapillary drop on %.0f cells, beside pyoomph:\n", get(solver, "cells"));
    compare("centroid height", get(solver, "centroid_y"), 0.377908, 1e-4);
    compare("rms speed", get(solver, "rms_speed"), 0.0241009, 1e-4);

    check(mns_solver_write(solver, "thermocapillary_drop.svg"));
    printf("Wrote thermocapillary_drop.svg.\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
