/* A drop of glycerol slides down a window. Its speed and shape are found directly, in its own frame.
 * The window is the plane z = 0, and x points down.
 *
 *     window_drop [CELL_SIZE]    in radii of the drop */
#include "example.h"

int main(int argc, char **argv) {
    const double radius = 1.8e-3, gravity[3] = {9.81, 0, 0}, span = 0.05;
    mns_solver *solver = create_drop(MNS_3D, radius, cell_size(argc, argv, 0.2));
    check(mns_solver_set(solver, "viscosity", 1.4));
    check(mns_solver_set(solver, "surface_tension", 0.063));
    check(mns_solver_set(solver, "density", 1260));
    check(mns_solver_set_gravity(solver, gravity));
    check(mns_solver_set_boundary_value(solver, "wall", "contact_angle", 70 * PI / 180));

    /* The mesh resolves a slip length of 0.2 mm. Cox and Voinov's law adds the scales below that. */
    check(mns_solver_set_boundary_value(solver, "wall", "slip_length", 2e-4));
    check(mns_solver_set_boundary_value(solver, "wall", "cox_voinov", 4));
    check(mns_solver_set(solver, "travel", 1));
    check(mns_solver_solve(solver));
    double speed = get(solver, "travel_speed_x"), start = get(solver, "centroid_x");
    printf("It slides at %.3f mm/s.\n", 1e3 * speed);
    check(mns_solver_write(solver, "window_drop.svg"));
    printf("Wrote window_drop.svg.\n");

    /* Steps in time go on from there, in the frame of the window. */
    check(mns_solver_advance(solver, span));
    compare("speed in time", (get(solver, "centroid_x") - start) / (span * speed), 1, 0.01);
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
