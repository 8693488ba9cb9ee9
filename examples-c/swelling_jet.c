/* A melt creeps out of a round die, and swells as its parabolic profile flattens.
 *
 *     swelling_jet [CELL_SIZE]
 *
 * The capillary number is 10. The outlet takes its pressure from the jet, so none has to be guessed. */
#include "example.h"

static const double radius = 1e-3, mean_speed = 0.01;

static int32_t poiseuille(int64_t count, const double *points, double time, double *values, void *user) {
    (void)time, (void)user;
    for (int64_t i = 0; i < count; i++) {
        double r = points[2 * i] / radius;
        values[2 * i] = 0;
        values[2 * i + 1] = 2 * mean_speed * (1 - r * r);
    }
    return 0;
}

/* The first guess is a straight jet. The stress is singular at the lip, so corners get small cells. */
static mns_solver *create_die(double size) {
    const char *names[] = {"feed", "wall", "surface", "exit", "axis"};
    const double r = radius, back = -3 * radius, end = 6 * radius;
    const double corners[] = {0, back, r, back, r, 0, r, end, 0, end, 0, back};
    mns_outline *outline;
    mns_mesh *mesh;
    mns_solver *solver;
    check(mns_outline_create(&outline));
    for (int i = 0; i < 5; i++) check(mns_outline_add_polygon(outline, names[i], 2, corners + 2 * i));
    check(mns_mesh_from_outline(outline, size * radius, size * size * size * radius / 4, &mesh));
    check(mns_solver_create(mesh, MNS_AXISYMMETRIC, &solver));
    mns_mesh_destroy(mesh);
    mns_outline_destroy(outline);
    return solver;
}

int main(int argc, char **argv) {
    const double size = cell_size(argc, argv, 0.25);
    mns_solver *solver = create_die(size);
    double area;
    check(mns_solver_set(solver, "viscosity", 30));
    check(mns_solver_set(solver, "surface_tension", 0.03));
    check(mns_solver_set_boundary_value(solver, "wall", "sharp_edge", 1));
    check(mns_solver_set_boundary(solver, "feed", MNS_INFLOW));
    check(mns_solver_set_boundary_velocity(solver, "feed", poiseuille, NULL));
    check(mns_solver_set_boundary(solver, "exit", MNS_OUTFLOW));
    check(mns_solver_set_boundary_value(solver, "exit", "follows_surface", 1));

    check(mns_solver_solve(solver));
    check(mns_solver_get_boundary_value(solver, "exit", "area", &area));
    printf("The jet's radius over the die's, beside that of pyoomph:\n");
    compare("swell", sqrt(area / PI) / radius, 1.1215, size * size / 20);

    check(mns_solver_write(solver, "swelling_jet.svg"));
    printf("Wrote swelling_jet.svg.\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
