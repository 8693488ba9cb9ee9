/* A water drop in SI units, and a model of the sound beam that a surface acoustic wave sends into
 * it from its left contact point. */
#ifndef SAW_BEAM_H
#define SAW_BEAM_H

#include "example.h"

static const double RADIUS = 0.28e-3;  /* m */
static const double VISCOSITY = 1e-3;  /* Pa s */
static const double TENSION = 0.0728;  /* N/m */

/* The beam's strengths, in units of tension / radius² and tension / radius. */
static const double STREAMING = 0.001, RADIATION_PRESSURE = 2.0;

/* The drop's base, in the mesh's unit of length. The wave enters at its left end. */
typedef struct {
    double left[2], radius;
} Base;

/* The distances along and across the beam, in radii. */
static void beam_coordinates(const Base *base, const double *point, double *along, double *across) {
    double x = (point[0] - base->left[0]) / base->radius;
    double y = (point[1] - base->left[1]) / base->radius;
    *along = 0.6 * x + 0.8 * y;
    *across = -0.8 * x + 0.6 * y;
}

/* The part of the acoustic force that has no potential, and so stirs the drop. */
static int32_t streaming_force(int64_t count, const double *points, double time, double *force,
                               void *user) {
    const Base *base = user;
    (void)time;
    for (int64_t i = 0; i < count; i++) {
        double a, b;
        beam_coordinates(base, &points[2 * i], &a, &b);
        double strength = STREAMING * TENSION / pow(base->radius, 2)
                        * exp(-pow(b / 0.25, 2) - pow((a - 0.6) / 0.5, 2));
        double along = strength * (1 - 32 * b * b), across = strength * 8 * b * (a - 0.6);
        force[2 * i] = 0.6 * along - 0.8 * across;
        force[2 * i + 1] = 0.8 * along + 0.6 * across;
    }
    return 0;
}

/* The much larger conservative part, which deforms it. */
static int32_t radiation_potential(int64_t count, const double *points, double time,
                                   double *potential, void *user) {
    const Base *base = user;
    (void)time;
    for (int64_t i = 0; i < count; i++) {
        double a, b;
        beam_coordinates(base, &points[2 * i], &a, &b);
        potential[i] = -RADIATION_PRESSURE * TENSION / base->radius * a * exp(-pow(b / 0.5, 2));
    }
    return 0;
}

/* The solver keeps the pointer to the base. */
static void set_water_and_beam(mns_solver *solver, Base *base) {
    check(mns_solver_set(solver, "viscosity", VISCOSITY));
    check(mns_solver_set(solver, "surface_tension", TENSION));
    check(mns_solver_set_force(solver, streaming_force, base));
    check(mns_solver_set_potential(solver, radiation_potential, base));
}

#endif
