/* Under any cap on the address space, a call succeeds or gives MNS_ERR_LIMIT, and its handles
 * stay usable. Each cap is tried in a child, so that none profits from the heap of the last.
 *
 *     test_out_of_memory [fine]     with the argument, it tries five times as many caps */
#include "support.h"
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIDE = 250, CORNERS = (SIDE + 1) * (SIDE + 1), TRIANGLES = 2 * SIDE * SIDE };
enum { TRACERS = 200000, GRANTED = 10, DENIED = 11 };

/* Each cap leaves this many times the room of the last. One in `stride` of them is tried. */
static const double RATIO = 1.15;
static const double LEAST_ROOM = 2e5, MOST_ROOM = 4e9;
static int stride = 5;

typedef int32_t (*Task)(void);

static mns_mesh *mesh;
static mns_outline *outline;
static mns_series *series;
static mns_solver *solver;
static const char *path;
static double coordinates[2 * CORNERS];
static int64_t cells[3 * TRIANGLES];

static double address_space(void) {
    double pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file != NULL && fscanf(file, "%lf", &pages) == 1 && fclose(file) == 0);
    return pages * (double)sysconf(_SC_PAGESIZE);
}

/* A number that shows what a task has made. */
static double result(void) {
    double value = 0;
    if (solver != NULL) return get(solver, "centroid_x") + get(solver, "volume");
    OK(mns_mesh_get(mesh, "volume", &value));
    return value;
}

static int attempt(Task task, double room, int retries, double *value) {
    struct rlimit roomy, tight;
    CHECK(getrlimit(RLIMIT_AS, &roomy) == 0);
    tight = roomy;
    tight.rlim_cur = (rlim_t)fmin(address_space() + room, fmin(roomy.rlim_cur, 1e18));
    CHECK(setrlimit(RLIMIT_AS, &tight) == 0);
    int32_t status = task();
    CHECK(setrlimit(RLIMIT_AS, &roomy) == 0);
    if (status != MNS_OK) FAILS(MNS_ERR_LIMIT, "not enough memory", status);
    if (status != MNS_OK && retries) OK(task());
    if (solver != NULL || mesh != NULL) *value = result();
    return status == MNS_OK ? GRANTED : DENIED;
}

static int in_child(Task task, double room, int retries, double *value) {
    int ends[2], status;
    CHECK(pipe(ends) == 0 && fflush(NULL) == 0);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        int outcome = attempt(task, room, retries, value);
        CHECK(write(ends[1], value, sizeof *value) == sizeof *value);
        _exit(outcome);
    }
    CHECK(waitpid(child, &status, 0) == child);
    int outcome = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    if (outcome != GRANTED && outcome != DENIED) printf("failed with %.0f bytes of room\n", room);
    CHECK(outcome == GRANTED || outcome == DENIED);
    CHECK(read(ends[0], value, sizeof *value) == sizeof *value);
    CHECK(close(ends[0]) == 0 && close(ends[1]) == 0);
    return outcome;
}

/* Raises the cap until the task has succeeded under so many. Every fourth denial is followed by
 * the same call without a cap, which must give what an undisturbed call gives. */
static void sweep(const char *name, Task task, int successes) {
    double expected = NAN, room = LEAST_ROOM;
    int denials = 0;
    printf("%s: ", name);
    CHECK(in_child(task, MOST_ROOM, 0, &expected) == GRANTED);
    for (; successes > 0; room *= pow(RATIO, stride)) {
        double value = NAN;
        int retries = denials % 4 == 0 && (denials == 0 || room > 8e6);
        int is_granted = in_child(task, room, retries, &value) == GRANTED;
        CHECK(room < MOST_ROOM);
        if (is_granted || retries) CHECK(fabs(value - expected) <= 1e-7 * fabs(expected));
        successes -= stride * is_granted;
        denials += !is_granted;
    }
    printf("%d denials in caps up to %.0f MB\n", denials, room / pow(RATIO, stride) / 1e6);
    CHECK(denials > 0);
}

static int32_t plane_drop(void) { return mns_mesh_create_drop(MNS_PLANAR, 1, 2, 0.008, 0, &mesh); }
static int32_t graded_dome(void) { return mns_mesh_create_drop(MNS_3D, 1, 1.5, 0.2, 0.03, &mesh); }
static int32_t fill_outline(void) { return mns_mesh_from_outline(outline, 0.005, 0, &mesh); }
static int32_t own_cells(void) {
    return mns_mesh_create(2, CORNERS, coordinates, TRIANGLES, 3, cells, &mesh);
}
static int32_t read_mesh(void) { return mns_mesh_read("square.msh", &mesh); }
static int32_t create(void) { return mns_solver_create(mesh, MNS_PLANAR, &solver); }
static int32_t solve(void) { return mns_solver_solve(solver); }
static int32_t advect(void) { return mns_solver_advect_tracers(solver, 1e-3); }
static int32_t write_state(void) { return mns_solver_write(solver, path); }
static int32_t add_frame(void) { return mns_series_add(series, solver); }
static int32_t write_series(void) { return mns_series_write(series, path); }
static int32_t picture(void) {
    int64_t length;
    return mns_solver_picture(solver, 0, NULL, &length);
}
static int32_t growth_rates(void) {
    double real[3], imag[3];
    return mns_solver_growth_rates(solver, 3, real, imag);
}

/* The unit square, in the host's arrays and in a Gmsh file. */
static void make_square(void) {
    FILE *file = fopen("square.msh", "w");
    CHECK(file != NULL);
    fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", CORNERS);
    for (int k = 0; k < CORNERS; k++) {
        coordinates[2 * k] = k % (SIDE + 1) / (double)SIDE;
        coordinates[2 * k + 1] = k / (SIDE + 1) / (double)SIDE;
        fprintf(file, "%d %g %g 0\n", k + 1, coordinates[2 * k], coordinates[2 * k + 1]);
    }
    fprintf(file, "$EndNodes\n$Elements\n%d\n", TRIANGLES);
    for (int k = 0; k < TRIANGLES; k++) {
        int a = k / 2 + k / 2 / SIDE, b = a + SIDE + 2, c = k % 2 ? a + 1 : b - 1;
        cells[3 * k] = a, cells[3 * k + 1] = b, cells[3 * k + 2] = c;
        fprintf(file, "%d 2 2 1 1 %d %d %d\n", k + 1, a + 1, b + 1, c + 1);
    }
    CHECK(fputs("$EndElements\n", file) >= 0 && fclose(file) == 0);
}

static void check_meshes(void) {
    const double square[] = {0, 0, 1, 0, 1, 1, 0, 1, 0, 0};
    OK(mns_outline_create(&outline));
    OK(mns_outline_add_polygon(outline, "wall", 5, square));
    make_square();
    sweep("a plane drop", plane_drop, 2);
    sweep("a graded dome", graded_dome, 2);
    sweep("an outline", fill_outline, 2);
    sweep("the host's cells", own_cells, 2);
    sweep("a Gmsh file", read_mesh, 2);
    mns_outline_destroy(outline);
    OK(plane_drop());
    sweep("a new solver", create, 2);
    mns_mesh_destroy(mesh);
    mesh = NULL;
}

static void check_output(int32_t geometry) {
    const char *states[] = {"drop.vtu", "drop.svg", "drop.csv", "drop.stl"};
    const char *runs[] = {"run.pvd", "run.svg"};
    for (size_t k = 0; k < COUNT(states) - (geometry != MNS_3D); k++) {
        path = states[k];
        sweep(path, write_state, 2);
    }
    sweep("a picture", picture, 2);
    OK(mns_series_create(&series));
    sweep("a frame", add_frame, 2);
    for (int frame = 0; frame < 4; frame++) OK(add_frame());
    for (size_t k = 0; k < COUNT(runs); k++) {
        path = runs[k];
        sweep(path, write_series, 2);
    }
    mns_series_destroy(series);
}

static void check_drop(int32_t geometry, double cell_size) {
    const double gravity[] = {0.3, -0.5, -0.5};
    solver = new_drop(geometry, cell_size);
    OK(mns_solver_set_gravity(solver, gravity));
    if (geometry == MNS_PLANAR) OK(mns_solver_set_force(solver, vortex, NULL));
    sweep("a solve", solve, 2);
    /* Far enough for threads to start, and to take heaps of their own. */
    OK(mns_solver_set(solver, "threads", 3));
    sweep("a solve on three threads", solve, 12);
    OK(mns_solver_set(solver, "threads", 1));
    OK(solve());
    if (geometry == MNS_PLANAR) sweep("growth rates", growth_rates, 2);

    double *points = malloc(3 * TRACERS * sizeof *points);
    CHECK(points != NULL);
    for (int k = 0; k < 3 * TRACERS; k++) points[k] = 0.3 + 0.1 * sin(k);
    OK(mns_solver_add_tracers(solver, TRACERS, points, 0));
    free(points);
    sweep("tracers", advect, 2);
    check_output(geometry);
    mns_solver_destroy(solver);
}

int main(int count, char **arguments) {
    if (count > 1 && strcmp(arguments[1], "fine") == 0) stride = 1;
    /* Freed blocks go back to the system, where they would otherwise add to the room. */
    CHECK(mallopt(M_MMAP_THRESHOLD, 64 << 10) == 1);
    check_meshes();
    check_drop(MNS_PLANAR, 0.025);
    check_drop(MNS_3D, 0.1);
    return 0;
}
