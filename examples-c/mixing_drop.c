/* Two colours of tracers, left and right, mix in the water drop of saw_drop.c.
 *
 *     mixing_drop [CELL_SIZE] */
#include "saw_beam.h"

static const double DURATION = 1;          /* s */
static const double DIFFUSIVITY = 4.3e-13; /* m²/s: beads 1 µm across */

/* Puts a tracer at each point of a square grid that is in the liquid. */
static void seed_tracers(mns_solver *solver, double spacing) {
    double middle = get(solver, "centroid_x");
    for (double x = -2 * RADIUS; x < 2 * RADIUS; x += spacing) {
        for (double y = spacing / 2; y < 2 * RADIUS; y += spacing) {
            double point[] = {x, y}, pressure;
            int32_t inside;
            check(mns_solver_sample(solver, "pressure", 1, point, &pressure, &inside));
            if (inside) check(mns_solver_add_tracers(solver, 1, point, x > middle));
        }
    }
}

/* The distance between the mean x of the two colours, in radii. */
static double separation(const mns_solver *solver) {
    int64_t count = (int64_t)get(solver, "tracers"), length;
    double *points = malloc(3 * count * sizeof *points), sums[2] = {0}, members[2] = {0};
    require(points != NULL, "There is no memory left.");
    double *groups = points + 2 * count;
    check(mns_solver_query_tracers(solver, "position", 2 * count, points, &length));
    check(mns_solver_query_tracers(solver, "group", count, groups, &length));
    for (int64_t i = 0; i < count; i++) {
        sums[(int)groups[i]] += points[2 * i];
        members[(int)groups[i]] += 1;
    }
    free(points);
    return fabs(sums[1] / members[1] - sums[0] / members[0]) / RADIUS;
}

int main(int argc, char **argv) {
    double size = cell_size(argc, argv, 0.05);
    mns_solver *solver = create_drop(MNS_PLANAR, RADIUS, size);
    Base base = {{-RADIUS, 0}, RADIUS};
    set_water_and_beam(solver, &base);
    check(mns_solver_solve(solver));

    seed_tracers(solver, size * RADIUS / 3);
    double start = separation(solver);
    check(mns_solver_set(solver, "tracer_diffusivity", DIFFUSIVITY));
    check(mns_solver_advect_tracers(solver, DURATION));
    printf("In %g s, the colours of %.0f tracers went from %.2f to %.2f radii apart.\n", DURATION,
           get(solver, "tracers"), start, separation(solver));
    require(separation(solver) < 0.6 * start, "They should have mixed more.");

    check(mns_solver_write(solver, "mixing_drop.svg"));
    printf("Wrote mixing_drop.svg.\n");
    mns_solver_destroy(solver);
    return EXIT_SUCCESS;
}
