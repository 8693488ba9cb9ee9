/* A 50 nl water drop, in SI units. A surface acoustic wave, narrower than the drop, runs into it
 * along x. It drives a jet through the middle, and the water returns in a vortex on each side.
 *
 *     saw_drop_3d [CELL_SIZE] */
#include "example.h"

static const double RADIUS = 0.28794e-3;            /* m: a hemisphere of 50 nl */
static const double VISCOSITY = 1e-3;               /* Pa s */
static const double TENSION = 0.0728;               /* N/m */
static const double RAYLEIGH_ANGLE = 22 * PI / 180; /* of the sound, from the wall's normal */
static const double HALF_WIDTH = 0.35;              /* of the wave, in radii */
static const double DECAY_LENGTH = 1;               /* of the wave under the water, in radii */
static const double STREAMING = 3e3;                /* N/m³ */
static const double RADIATION_PRESSURE = 600;       /* Pa */

/* The sound's relative intensity. Each ray carries that of the wave where it left the wall. */
static double intensity(const double *point) {
    double travelled = 1 + (point[0] - point[2] * tan(RAYLEIGH_ANGLE)) / RADIUS;
    double onset = 0.5 + 0.5 * tanh(travelled / 0.2);
    return onset * exp(-travelled / DECAY_LENGTH - pow(point[1] / RADIUS / HALF_WIDTH, 2));
}

/* Absorbed sound pushes the water along the rays. */
static int32_t streaming_force(int64_t count, const double *points, double time, double *force,
                               void *user) {
    (void)time, (void)user;
    for (int64_t i = 0; i < count; i++) {
        double strength = STREAMING * intensity(&points[3 * i]);
        force[3 * i] = strength * sin(RAYLEIGH_ANGLE);
        force[3 * i + 1] = 0;
        force[3 * i + 2] = strength * cos(RAYLEIGH_ANGLE);
    }
    return 0;
}

/* Reflected sound pushes the surface outward, as a lower pressure of the gas would. */
static int32_t surface_pressure(int64_t count, const double *points, double time, double *pressure,
                                void *user) {
    (void)time, (void)user;
    for (int64_t i = 0; i < count; i++) {
        pressure[i] = -RADIATION_PRESSURE * intensity(&points[3 * i]);
    }
    return 0;
}

/* The velocity along x in mm/s, at the centroid or some radii to its side. */
static double forward_speed(const mns_solver *solver, double aside) {
    double point[] = {get(solver, "centroid_x"), aside * RADIUS, get(solver, "centroid_z")};
    double velocity[3];
    int32_t inside;
    check(mns_solver_sample(solver, "velocity", 1, point, velocity, &inside));
    return 1e3 * velocity[0];
}

int main(int argc, char **argv) {
    mns_solver *solver = create_drop(MNS_3D, RADIUS, cell_size(argc, argv, 0.12));
    check(mns_solver_set(solver, "viscosity", VISCOSITY));
    check(mns_solver_set(solver, "surface_tension", TENSION));
    check(mns_solver_set_force(solver, streaming_force, NULL));
    check(mns_solver_set_surface_pressure(solver, surface_pressure, NULL));
    check(mns_solver_solve(solver));

    double left = forward_speed(solver, 0.75), right = forward_speed(solver, -0.75);
    double middle = forward_speed(solver, 0);
    printf("%.1f nl of water on %.0f cells, with a top speed of %.2f mm/s.\n",
           1e12 * get(solver, "volume"), get(solver, "cells"), 1e3 * get(solver, "max_speed"));
    printf("Along x it flows at %.2f mm/s in the middle, and %.2f and %.2f mm/s at the sides.\n",
           middle, left, right);
    require(middle > 0 && left < 0 && fabs(right / left - 1) < 0.2,
            "There should be two vortices that mirror each other.");

    check(mns_solver_write(solver, "saw_drop_3d.svg"));
    check(mns_solver_write(solver, "saw_drop_3d.vtu"));
    check(mns_solver_write(solver, "saw_drop_3d.stl"));
    printf("Wrote saw_drop_3d.svg, saw_drop_3d.vtu and saw_drop_3d.stl (the surface).\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
