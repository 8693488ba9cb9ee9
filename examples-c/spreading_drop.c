/* A hemisphere spreads on a wall that it wets at 60 degrees. Slip lets the contact line move.
 *
 *     spreading_drop [CELL_SIZE] */
#include "example.h"

static double base_radius(const mns_solver *solver) {
    double point[2];
    int64_t length;
    check(mns_solver_query_contact_line(solver, "wall", "position", 2, point, &length));
    return point[0];
}

int main(int argc, char **argv) {
    mns_solver *solver = create_drop(MNS_AXISYMMETRIC, 1, cell_size(argc, argv, 0.07));
    mns_series *series;
    double volume = get(solver, "volume");
    check(mns_solver_set_boundary_value(solver, "wall", "contact_angle", PI / 3));
    check(mns_solver_set_boundary_value(solver, "wall", "slip_length", 0.1));
    check(mns_series_create(&series));

    /* The solver chooses its own time steps between the frames. */
    for (int frame = 1; frame <= 16; frame++) {
        check(mns_solver_advance(solver, frame / 4.0));
        check(mns_series_add(series, solver));
        printf("time %.2f: base radius %.5f\n", get(solver, "time"), base_radius(solver));
        if (frame == 4) compare("beside pyoomph", base_radius(solver), 1.12925, 1e-3);
    }
    compare("volume kept", get(solver, "volume") / volume, 1, 1e-9);

    check(mns_series_write(series, "spreading_drop.svg"));
    check(mns_series_write(series, "spreading_drop.pvd"));
    printf("Wrote spreading_drop.svg (an animation) and spreading_drop.pvd (for ParaView).\n");
    mns_series_destroy(series);
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
