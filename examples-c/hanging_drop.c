/* A round drop hangs from a ceiling, pinned at its rim. How heavy can it be before it drips?
 *
 *     hanging_drop [CELL_SIZE]
 *
 * With unit radius, tension, density and gravity, the load is the Bond number. */
#include "example.h"

static int32_t print_state(const mns_solver *view, void *user) {
    (void)user;
    printf("  Bond number %.5f: centroid at %.5f\n", get(view, "load"), get(view, "centroid_y"));
    return 0;
}

/* The lower half of the unit sphere, as an outline in (r, z). */
static mns_solver *create_hanging_drop(double size) {
    enum { COUNT = 200 };
    const double ceiling[] = {1, 0, 0, 0}, axis[] = {0, 0, 0, -1};
    double arc[COUNT][2];
    mns_outline *outline;
    mns_mesh *mesh;
    mns_solver *solver;
    for (int i = 0; i < COUNT; i++) {
        arc[i][0] = sin(PI / 2 * i / (COUNT - 1));
        arc[i][1] = -sin(PI / 2 * (COUNT - 1 - i) / (COUNT - 1));
    }
    check(mns_outline_create(&outline));
    check(mns_outline_add_curve(outline, "surface", COUNT, arc[0]));
    check(mns_outline_add_polygon(outline, "wall", 2, ceiling));
    check(mns_outline_add_polygon(outline, "axis", 2, axis));
    check(mns_mesh_from_outline(outline, size, 0, &mesh));
    check(mns_solver_create(mesh, MNS_AXISYMMETRIC, &solver));
    mns_mesh_destroy(mesh);
    mns_outline_destroy(outline);
    return solver;
}

int main(int argc, char **argv) {
    const double gravity[] = {0, -1};
    mns_solver *solver = create_hanging_drop(cell_size(argc, argv, 0.05));
    int32_t at_fold;
    check(mns_solver_set_gravity(solver, gravity));
    check(mns_solver_set(solver, "load", 0));
    check(mns_solver_set_progress(solver, print_state, NULL));

    check(mns_solver_follow(solver, 10, &at_fold));
    require(at_fold, "The drop should have met a fold.");
    printf("No heavier drop can hang. Beside the Young-Laplace equation:\n");
    compare("Bond number", get(solver, "load"), 2.946075, 1e-3);

    check(mns_solver_write(solver, "hanging_drop.svg"));
    check(mns_solver_write(solver, "hanging_drop.csv"));
    printf("Wrote hanging_drop.svg and hanging_drop.csv (the surface).\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
