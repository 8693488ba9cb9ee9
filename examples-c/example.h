/* What the examples share: ending at the first failure, and checking a result. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <math.h>
#include <meniscus.h>
#include <stdio.h>
#include <stdlib.h>

#define PI 3.14159265358979323846

static inline void require(int condition, const char *complaint) {
    if (!condition) {
        fprintf(stderr, "%s\n", complaint);
        exit(EXIT_FAILURE);
    }
}

static inline void check(int32_t status) {
    if (status != MNS_OK) require(0, mns_last_error());
}

static inline double get(const mns_solver *solver, const char *key) {
    double value;
    check(mns_solver_get(solver, key, &value));
    return value;
}

/* Prints a result beside the value that another method gives, and fails if they differ. */
static inline void compare(const char *name, double found, double expected, double tolerance) {
    printf("  %-18s %10.6f  (expected %.6f)\n", name, found, expected);
    require(fabs(found - expected) <= tolerance, "That is too far from the expected value.");
}

/* The program's one argument, if it has any: the cell size over the liquid's radius or other scale. */
static inline double cell_size(int argc, char **argv, double usual) {
    char *rest = NULL;
    double size = argc > 1 ? strtod(argv[1], &rest) : usual;
    require(argc == 1 || (argc == 2 && size > 0 && *rest == '\0'),
            "The only argument is the relative cell size, such as 0.1.");
    return size;
}

/* A solver for a half disc or a hemisphere, pinned on its wall. */
static inline mns_solver *create_drop(int32_t geometry, double radius, double size) {
    mns_mesh *mesh;
    mns_solver *solver;
    check(mns_mesh_create_drop(geometry, radius, PI / 2, size * radius, 0, &mesh));
    check(mns_solver_create(mesh, geometry, &solver));
    mns_mesh_destroy(mesh);
    return solver;
}

#endif
