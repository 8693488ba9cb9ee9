#include "support.h"
#include <fenv.h>

void stop(const char *file, int line, const char *what) {
    fprintf(stderr, "%s:%d: failed: %s\nLast error: %s\n", file, line, what, mns_last_error());
    exit(EXIT_FAILURE);
}

void expect(int32_t code, const char *words, int32_t status, const char *file, int line,
            const char *call) {
    if (status != code || !strstr(mns_last_error(), words)) {
        fprintf(stderr, "Expected code %d and \"%s\", but got code %d.\n", code, words, status);
        stop(file, line, call);
    }
}

double get(const mns_solver *solver, const char *key) {
    double value;
    OK(mns_solver_get(solver, key, &value));
    return value;
}

char *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    *length = (size_t)ftell(file);
    rewind(file);
    char *bytes = calloc(*length + 1, 1);
    CHECK(bytes && fread(bytes, 1, *length, file) == *length);
    fclose(file);
    return bytes;
}

mns_solver *new_drop(int32_t geometry, double cell_size) {
    mns_mesh *mesh;
    mns_solver *solver;
    OK(mns_mesh_create_drop(geometry, 1, M_PI_2, cell_size, 0, &mesh));
    OK(mns_solver_create(mesh, geometry, &solver));
    mns_mesh_destroy(mesh);
    return solver;
}

mns_solver *new_stirred_drop(void) {
    mns_solver *solver = new_drop(MNS_PLANAR, 0.25);
    OK(mns_solver_set_force(solver, vortex, NULL));
    return solver;
}

int32_t vortex(int64_t count, const double *points, double time, double *force, void *user) {
    (void)time, (void)user;
    fenv_t outside;
    fegetenv(&outside);
    fesetenv(FE_DFL_ENV);
    for (int64_t i = 0; i < count; i++) {
        double x = (points[2 * i] + 0.2) / 0.3, y = (points[2 * i + 1] - 0.5) / 0.3;
        double strength = 20 * exp(-x * x - y * y);
        force[2 * i] = -strength * y;
        force[2 * i + 1] = strength * x;
    }
    fesetenv(&outside);
    return 0;
}

int32_t not_a_number(int64_t count, const double *points, double time, double *values, void *user) {
    (void)points, (void)time, (void)user;
    if (count > 0) values[0] = NAN;
    return 0;
}
