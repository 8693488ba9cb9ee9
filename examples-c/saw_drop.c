/* A water drop that a surface acoustic wave stirs and deforms, in SI units, after Schindler,
 * Talkner and Hänggi, "Computing stationary free-surface shapes in microfluidics".
 *
 *     saw_drop [MESH.msh]
 *
 * A Gmsh mesh needs boundaries called "wall" and "surface", with the wall below. It may have any
 * unit of length: the summary takes its base to be 0.56 mm wide, and the files keep its unit. */
#include <math.h>
#include <meniscus.h>
#include <stdio.h>
#include <stdlib.h>

static const double RADIUS = 0.28e-3;  /* m */
static const double VISCOSITY = 1e-3;  /* Pa s */
static const double TENSION = 0.0728;  /* N/m */
static const double PI = 3.14159265358979323846;

/* The beam's strengths, in units of tension / radius² and tension / radius. */
static const double STREAMING = 0.001, RADIATION_PRESSURE = 2.0;

/* The drop's base, in the mesh's unit of length. The wave enters at its left end. */
typedef struct {
    double left[2], radius;
} Base;

static void check(int32_t status) {
    if (status != MNS_OK) {
        fprintf(stderr, "saw_drop: %s\n", mns_last_error());
        exit(EXIT_FAILURE);
    }
}

static double get(const mns_solver *solver, const char *key) {
    double value;
    check(mns_solver_get(solver, key, &value));
    return value;
}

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

static void print_line(const char *line, void *user) {
    (void)user;
    printf("  %s\n", line);
}

/* The outermost contact points span the base. */
static Base find_base(const mns_solver *solver) {
    double points[64];
    int64_t length, left = 0, right = 0;
    check(mns_solver_query_contact_line(solver, "wall", "position", 64, points, &length));
    if (get(solver, "dim") != 2 || length < 4) {
        fprintf(stderr, "saw_drop: the mesh's \"surface\" must end twice on its \"wall\".\n");
        exit(EXIT_FAILURE);
    }
    for (int64_t i = 0; i < length; i += 2) {
        if (points[i] < points[left]) left = i;
        if (points[i] > points[right]) right = i;
    }
    return (Base){{points[left], points[left + 1]}, (points[right] - points[left]) / 2};
}

static void print_summary(const mns_solver *solver, const Base *base) {
    double metres = RADIUS / base->radius, millimetres = 1e3 * metres;
    double speed = get(solver, "max_speed");
    printf("Converged in %.0f iterations.\n", get(solver, "iterations"));
    printf("  centroid          (%.5f, %.5f) mm from the middle of the base\n",
           (get(solver, "centroid_x") - base->left[0] - base->radius) * millimetres,
           (get(solver, "centroid_y") - base->left[1]) * millimetres);
    printf("  surface length    %.5f mm\n", get(solver, "surface_area") * millimetres);
    printf("  mean pressure     %.2f Pa\n", get(solver, "mean_pressure") / metres);
    printf("  rms speed         %.4f mm/s\n", get(solver, "rms_speed") * 1e3);
    printf("  top speed         %.3f mm/s\n", speed * 1e3);
    printf("  capillary number  %.2e\n", VISCOSITY * speed / TENSION);
}

int main(int argc, char **argv) {
    mns_mesh *mesh;
    mns_solver *solver;
    if (argc > 2) {
        fprintf(stderr, "usage: saw_drop [MESH.msh]\n");
        return EXIT_FAILURE;
    }
    check(argc == 2 ? mns_mesh_read(argv[1], &mesh)
                    : mns_mesh_create_drop(MNS_PLANAR, RADIUS, PI / 2, RADIUS / 20, 0, &mesh));
    check(mns_solver_create(mesh, MNS_PLANAR, &solver));
    mns_mesh_destroy(mesh);

    /* The force scales with the drop, so its speeds are the same in any unit of length. */
    Base base = find_base(solver);
    check(mns_solver_set(solver, "viscosity", VISCOSITY));
    check(mns_solver_set(solver, "surface_tension", TENSION));
    check(mns_solver_set_force(solver, streaming_force, &base));
    check(mns_solver_set_potential(solver, radiation_potential, &base));
    check(mns_solver_set_log(solver, print_line, NULL));

    printf("A water drop of radius %.2f mm under a surface acoustic wave, on %.0f cells:\n",
           RADIUS * 1e3, get(solver, "cells"));
    check(mns_solver_solve(solver));
    print_summary(solver, &base);
    check(mns_solver_write(solver, "saw_drop.svg"));
    check(mns_solver_write(solver, "saw_drop.vtu"));
    printf("Wrote saw_drop.svg (a picture) and saw_drop.vtu (for ParaView).\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
