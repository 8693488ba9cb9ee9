#include "support.h"

typedef struct {
    uint64_t hash;
    const char *prefix;
    void (*watch)(void);
    char path[256];
} Tour;

/* FNV-1a. */
static void note(Tour *tour, const void *data, size_t length) {
    const unsigned char *bytes = data;
    for (size_t i = 0; i < length; i++) tour->hash = (tour->hash ^ bytes[i]) * 0x100000001b3u;
}

static void note_message(Tour *tour) {
    note(tour, mns_last_error(), strlen(mns_last_error()));
}

static void note_state(Tour *tour, const mns_solver *solver) {
    const char *fields[] = {"position", "velocity", "pressure"};
    for (size_t i = 0; i < COUNT(fields); i++) {
        int64_t length;
        OK(mns_solver_query_mesh(solver, fields[i], 0, NULL, &length));
        double *values = calloc((size_t)length, sizeof *values);
        OK(mns_solver_query_mesh(solver, fields[i], length, values, &length));
        note(tour, values, (size_t)length * sizeof *values);
        free(values);
    }
}

static const char *path(Tour *tour, const char *ending) {
    snprintf(tour->path, sizeof tour->path, "%s%s", tour->prefix, ending);
    return tour->path;
}

static void note_file(Tour *tour) {
    size_t length;
    char *bytes = read_file(tour->path, &length);
    note(tour, bytes, length);
    free(bytes);
}

static void look(const Tour *tour) {
    if (tour->watch) tour->watch();
}

static int32_t watched_force(int64_t count, const double *points, double time, double *force,
                             void *user) {
    look(user);
    return vortex(count, points, time, force, NULL);
}

static void watched_log(const char *line, void *user) {
    (void)line;
    look(user);
}

static int32_t watched_progress(const mns_solver *view, void *user) {
    look(user);
    note_state(user, view);
    look(user);
    return 0;
}

static mns_solver *watched(Tour *tour, mns_solver *solver) {
    OK(mns_solver_set_force(solver, watched_force, tour));
    OK(mns_solver_set_log(solver, watched_log, tour));
    OK(mns_solver_set_progress(solver, watched_progress, tour));
    return solver;
}

static void stationary_flow_and_files(Tour *tour) {
    const char *endings[] = {".svg", ".vtu", ".csv"};
    const double tracer[2] = {0.1, 0.3};
    double rates[2][2], place[2];
    int64_t length;
    mns_solver *solver = watched(tour, new_drop(MNS_PLANAR, 0.25));
    OK(mns_solver_solve(solver));
    OK(mns_solver_growth_rates(solver, 2, rates[0], rates[1]));
    note(tour, rates, sizeof rates);
    OK(mns_solver_add_tracers(solver, 1, tracer, 0));
    OK(mns_solver_advect_tracers(solver, 1));
    OK(mns_solver_query_tracers(solver, "position", 2, place, &length));
    note(tour, place, sizeof place);
    for (size_t i = 0; i < COUNT(endings); i++) {
        OK(mns_solver_write(solver, path(tour, endings[i])));
        note_file(tour);
    }
    OK(mns_solver_save(solver, path(tour, ".checkpoint")));
    mns_solver_destroy(solver);
    OK(mns_solver_load(tour->path, &solver));
    note_state(tour, solver);
    mns_solver_destroy(solver);
}

static void motion(Tour *tour) {
    mns_series *series;
    mns_solver *solver = watched(tour, new_drop(MNS_PLANAR, 0.25));
    OK(mns_series_create(&series));
    OK(mns_series_add(series, solver));
    OK(mns_solver_advance(solver, 0.05));
    OK(mns_series_add(series, solver));
    OK(mns_series_write(series, path(tour, "-run.svg")));
    note_file(tour);
    mns_series_destroy(series);
    mns_solver_destroy(solver);
}

/* Fine enough for the paths that only large meshes take. */
static void fine_mesh(Tour *tour) {
    mns_solver *solver = watched(tour, new_drop(MNS_PLANAR, 0.05));
    OK(mns_solver_solve(solver));
    mns_solver_destroy(solver);
}

static void sag(Tour *tour, mns_solver *solver, const double *gravity) {
    OK(mns_solver_set_gravity(solver, gravity));
    OK(mns_solver_solve(solver));
    note_state(tour, solver);
    mns_solver_destroy(solver);
}

static void other_meshes(Tour *tour) {
    const double down_2d[2] = {0, -1}, down_3d[3] = {0, 0, -1};
    mns_mesh *mesh;
    mns_solver *solver;
    OK(mns_mesh_read(MESH_FOLDER "/clean.msh", &mesh));
    OK(mns_solver_create(mesh, MNS_PLANAR, &solver));
    mns_mesh_destroy(mesh);
    sag(tour, solver, down_2d);
    sag(tour, new_drop(MNS_AXISYMMETRIC, 0.25), down_2d);
    sag(tour, new_drop(MNS_3D, 0.6), down_3d);
}

static void failures(Tour *tour) {
    const double hanging[2] = {0, 10};
    mns_mesh *mesh;
    mns_solver *solver = new_drop(MNS_PLANAR, 0.4);
    FAILS(MNS_ERR_LIMIT, "", mns_mesh_create_drop(MNS_PLANAR, 1e30, 1, 1e-30, 0, &mesh));
    FAILS(MNS_ERR_ARGUMENT, "viscosity", mns_solver_set(solver, "viscosity", NAN));
    FAILS(MNS_ERR_ARGUMENT, "-1.5", mns_solver_set(solver, "viscosity", -1.5));
    note_message(tour);
    OK(mns_solver_set_potential(solver, not_a_number, NULL));
    FAILS(MNS_ERR_CALLBACK, "potential", mns_solver_solve(solver));
    note_message(tour);
    OK(mns_solver_set_potential(solver, NULL, NULL));
    OK(mns_solver_set_gravity(solver, hanging));
    FAILS(MNS_ERR_NO_CONVERGENCE, "load", mns_solver_solve(solver));
    note_state(tour, solver);
    mns_solver_destroy(solver);
}

uint64_t tour(const char *prefix, void (*watch)(void)) {
    Tour state = {0xcbf29ce484222325u, prefix, watch, ""};
    stationary_flow_and_files(&state);
    motion(&state);
    fine_mesh(&state);
    other_meshes(&state);
    failures(&state);
    return state.hash;
}
