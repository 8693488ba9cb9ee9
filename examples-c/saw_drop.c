/* A water drop that a surface acoustic wave stirs and deforms, in SI units, after Schindler,
 * Talkner and Hänggi, "Computing stationary free-surface shapes in microfluidics".
 *
 *     saw_drop [MESH.msh]
 *
 * A Gmsh mesh needs boundaries called "wall" and "surface", with the wall below. It may have any
 * unit of length: the summary takes its base to be 0.56 mm wide, and the files keep its unit. */
#include "saw_beam.h"

static void print_line(const char *line, void *user) {
    (void)user;
    printf("  %s\n", line);
}

/* The outermost contact points span the base. */
static Base find_base(const mns_solver *solver) {
    double points[64];
    int64_t length, left = 0, right = 0;
    check(mns_solver_query_contact_line(solver, "wall", "position", 64, points, &length));
    require(get(solver, "dim") == 2 && length >= 4,
            "The mesh's \"surface\" must end twice on its \"wall\".");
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
    require(argc <= 2, "Usage: saw_drop [MESH.msh]");
    check(argc == 2 ? mns_mesh_read(argv[1], &mesh)
                    : mns_mesh_create_drop(MNS_PLANAR, RADIUS, PI / 2, RADIUS / 20, 0, &mesh));
    check(mns_solver_create(mesh, MNS_PLANAR, &solver));
    mns_mesh_destroy(mesh);

    /* The force scales with the drop, so its speeds are the same in any unit of length. */
    Base base = find_base(solver);
    set_water_and_beam(solver, &base);
    check(mns_solver_set_log(solver, print_line, NULL));

    printf("A water drop of radius %.2f mm under a surface acoustic wave, on %.0f cells:\n",
           RADIUS * 1e3, get(solver, "cells"));
    check(mns_solver_solve(solver));
    print_summary(solver, &base);
    if (argc == 1) {
        printf("In radii, beside the values of pyoomph:\n");
        compare("centroid x", get(solver, "centroid_x") / RADIUS, -0.116880, 1e-4);
        compare("surface length", get(solver, "surface_area") / RADIUS, 3.426659, 1e-4);
    }
    check(mns_solver_write(solver, "saw_drop.svg"));
    check(mns_solver_write(solver, "saw_drop.vtu"));
    printf("Wrote saw_drop.svg (a picture) and saw_drop.vtu (for ParaView).\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
