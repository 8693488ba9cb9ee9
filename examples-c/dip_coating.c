/* A plate is drawn out of a bath of oil. How thick is the film that it takes along?
 *
 *     dip_coating [CELL_SIZE]
 *
 * The capillary number is 0.01. The first guess is a quarter circle and a film twice too thick. */
#include "example.h"

static const double viscosity = 0.1, density = 960, tension = 0.02, speed = 2e-3, g = 9.81;

/* `l` is the capillary length. The bath's level is at y = 0, and the plate at x = 0. */
static mns_solver *create_bath(double l, double size) {
    enum { COUNT = 20 };
    const double film = 0.085 * l, bend = 1.5 * l, far = 5 * l, top = 5 * l, deep = -2 * l;
    const double plate[] = {0, top, 0, deep}, bath[] = {0, deep, far, deep};
    const double side[] = {far, deep, far, 0}, level[] = {far, 0, film + bend, 0};
    const double sheet[] = {film, bend, film, top}, end[] = {film, top, 0, top};
    double arc[COUNT][2];
    mns_outline *outline;
    mns_mesh *mesh;
    mns_solver *solver;
    for (int i = 0; i < COUNT; i++) {
        arc[i][0] = film + bend * (1 - sin(PI / 2 * i / (COUNT - 1)));
        arc[i][1] = bend * (1 - cos(PI / 2 * i / (COUNT - 1)));
    }
    check(mns_outline_create(&outline));
    check(mns_outline_add_polygon(outline, "wall", 2, plate));
    check(mns_outline_add_polygon(outline, "bath", 2, bath));
    check(mns_outline_add_polygon(outline, "side", 2, side));
    check(mns_outline_add_polygon(outline, "surface", 2, level));
    check(mns_outline_add_curve(outline, "surface", COUNT, arc[0]));
    check(mns_outline_add_polygon(outline, "surface", 2, sheet));
    check(mns_outline_add_polygon(outline, "exit", 2, end));
    check(mns_mesh_from_outline(outline, size * l, 0, &mesh));
    check(mns_solver_create(mesh, MNS_PLANAR, &solver));
    mns_mesh_destroy(mesh);
    mns_outline_destroy(outline);
    return solver;
}

int main(int argc, char **argv) {
    const double l = sqrt(tension / (density * g)), capillary = viscosity * speed / tension;
    const double gravity[] = {0, -g}, expected = 0.94581 * pow(capillary, 2.0 / 3) - 0.10685 * capillary;
    mns_solver *solver = create_bath(l, cell_size(argc, argv, 0.12));
    double film;
    check(mns_solver_set(solver, "viscosity", viscosity));
    check(mns_solver_set(solver, "density", density));
    check(mns_solver_set(solver, "surface_tension", tension));
    check(mns_solver_set_gravity(solver, gravity));
    check(mns_solver_set_boundary_value(solver, "wall", "velocity_y", speed));
    check(mns_solver_set_boundary(solver, "side", MNS_SYMMETRY));
    check(mns_solver_set_boundary(solver, "bath", MNS_OUTFLOW));
    check(mns_solver_set_boundary_value(solver, "bath", "pressure", density * g * 2 * l));
    check(mns_solver_set_boundary(solver, "exit", MNS_OUTFLOW));
    check(mns_solver_set_boundary_value(solver, "exit", "follows_surface", 1));

    check(mns_solver_solve(solver));
    check(mns_solver_get_boundary_value(solver, "exit", "area", &film));
    printf("In capillary lengths, beside Landau and Levich's law with Wilson's correction:\n");
    compare("film", film / l, expected, 0.03 * expected);

    check(mns_solver_write(solver, "dip_coating.svg"));
    printf("Wrote dip_coating.svg.\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
