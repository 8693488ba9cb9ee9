/* Seeded random calls with sane and absurd values. No call may crash, hang, report an internal
 * fault, touch its outputs when it fails, or leave the solver without a valid shape.
 *
 *     test_random_calls [FIRST_SEED SEED_COUNT]     with arguments, it prints each call */
#include "support.h"
#include <float.h>

enum { CALLS_PER_SEED = 40, ROOM = 4096, PROGRESS_CALLS = 4, UNTOUCHED = 0x55 };

#define PICK(array) (array)[below(COUNT(array))]
#define CALL(call) (announce(#call), judge(call))

static uint64_t state;
static int verbose, successes, failures, progress_calls;
static mns_solver *solver;
static size_t dim;
static struct {
    double values[ROOM], more[ROOM];
    int64_t indices[ROOM], length;
    int32_t flags[ROOM];
} out, blank;

static const char *const SETTINGS[] = {
#define SETTING(key) key,
#include "../abi/keys.inc"
};
static const char *const RESULTS[] = {
#define RESULT(key) key,
#include "../abi/keys.inc"
    "", NULL, "\xff"};
static const char *const BOUNDARY_KEYS[] = {
#define BOUNDARY_SETTING(key) key,
#define BOUNDARY_RESULT(key) key,
#include "../abi/keys.inc"
};
static const char *const BOUNDARIES[] = {"wall", "wall", "wall", "surface", "axis", "", NULL};
static const char *const FIELDS[] = {"position", "velocity", "pressure", "normal", "curvature",
    "normal_stress", "shear_stress", "angle", "group", "displacement", "velocity_imag", "", NULL};
static const char *const PATHS[] = {"a.svg", "a.vtu", "a.csv", "a.pvd", "a", "", ".", "no/a.svg"};

/* The top bits of Knuth's linear congruential generator. */
static size_t below(size_t limit) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 33) % limit;
}

static double absurd(void) {
    const double values[] = {0, -1, NAN, INFINITY, -INFINITY, DBL_MAX, 5e-324, 1e-300, 1e300, -1e300,
                             1e-12, 1e12};
    return PICK(values);
}

static double number(void) {
    const double sane[] = {0, 0.01, 0.3, 0.5, 1, 1, 2, -0.5};
    double value = below(4) ? PICK(sane) : absurd();
    if (verbose) printf("    %g\n", value);
    return value;
}

static const char *shown(const char *word) {
    if (verbose) printf("    %s\n", word ? word : "NULL");
    return word;
}
#define WORD(array) shown(PICK(array))

static const double *numbers(void) {
    static double values[9];
    for (size_t i = 0; i < COUNT(values); i++) values[i] = below(4) ? 0.3 : number();
    return below(20) ? values : NULL;
}

/* Never more than `numbers` has points for, unless it is beyond every limit. */
static int64_t point_count(void) {
    const int64_t counts[] = {0, 1, 2, 3, 3, -1, INT64_MIN, INT64_MAX};
    return PICK(counts);
}

static int64_t capacity(void) {
    return below(4) ? ROOM : (int64_t)below(10) - 2;
}

typedef struct {
    double scale;
    int32_t answer;
    int is_vector;
} Field;

static int32_t field(int64_t count, const double *points, double time, double *values, void *user) {
    const Field *chosen = user;
    size_t width = chosen->is_vector ? dim : 1;
    (void)time;
    for (size_t i = 0; i < (size_t)count * width; i++)
        values[i] = chosen->scale * (1 + 0.3 * sin(points[i / width * dim + (i + 1) % width]));
    return chosen->answer;
}

static Field *choose_field(int slot, int is_vector) {
    static Field fields[7];
    fields[slot] = (Field){number(), below(8) ? 0 : (int32_t)below(3) - 1, is_vector};
    return &fields[slot];
}

/* Some valid requests take for ever, such as advancing to the time 1e300. */
static int32_t impatient(const mns_solver *view, void *user) {
    (void)user;
    CHECK(get(view, "min_cell_quality") > 0);
    return ++progress_calls >= PROGRESS_CALLS;
}

static void announce(const char *call) {
    if (verbose) puts(call);
    out = blank;
    progress_calls = 0;
}

static int judge(int32_t status) {
    if (verbose) printf("  = %d %s\n", status, status ? mns_last_error() : "");
    CHECK(status <= MNS_OK && status > MNS_ERR_INTERNAL);
    if (status != MNS_OK) CHECK(*mns_last_error() && memcmp(&out, &blank, sizeof out) == 0);
    for (size_t i = 0; i < ROOM; i++) CHECK(!isnan(out.values[i]) && !isnan(out.more[i]));
    ++*(status == MNS_OK ? &successes : &failures);
    return status == MNS_OK;
}

static void adopt(mns_solver *fresh) {
    mns_solver_destroy(solver);
    solver = fresh;
    dim = (size_t)get(solver, "dim");
    OK(mns_solver_set_progress(solver, impatient, NULL));
    /* So that refining toward a fine "accuracy" ends soon. */
    OK(mns_solver_set(solver, "memory_limit", 1e7));
}

static void adopt_mesh(mns_mesh *mesh, int32_t geometry) {
    mns_solver *fresh;
    if (CALL(mns_solver_create(mesh, geometry, &fresh))) adopt(fresh);
    mns_mesh_destroy(mesh);
}

static void make_drop(void) {
    mns_mesh *mesh;
    int32_t geometry = (int32_t)below(4);
    double radius = number(), size = below(4) ? 0.7 * radius : absurd();
    if (CALL(mns_mesh_create_drop(geometry, radius, number(), size, below(4) ? 0 : absurd(), &mesh)))
        adopt_mesh(mesh, geometry);
}

static void make_square(void) {
    double corners[] = {0, 1, 0, 0, 1, 0, 1, 1, 0, 1};
    int64_t cells[] = {0, 1, 2, 0, 2, 3}, sides[] = {0, 1, 1, 2, 2, 3, 3, 0};
    mns_outline *outline;
    mns_mesh *mesh;
    if (below(2)) PICK(corners) = number();
    if (!below(4)) PICK(cells) = point_count();
    if (!below(4)) PICK(sides) = point_count();
    if (below(2)) {
        if (!CALL(mns_mesh_create(2, 4, corners, 2, 3, cells, &mesh))) return;
        CALL(mns_mesh_add_boundary(mesh, "wall", 3, sides));
        CALL(mns_mesh_add_boundary(mesh, "surface", 1, sides + 6));
    } else {
        OK(mns_outline_create(&outline));
        CALL(mns_outline_add_polygon(outline, "wall", 3, corners));
        CALL(mns_outline_add_curve(outline, "surface", 3, corners + 4));
        int made = CALL(mns_mesh_from_outline(outline, below(4) ? 0.5 : absurd(), 0, &mesh));
        mns_outline_destroy(outline);
        if (!made) return;
    }
    adopt_mesh(mesh, (int32_t)below(2));
}

static void change(void) {
    mns_field_fn callback = below(5) ? field : NULL;
    switch (below(20)) {
    case 0: CALL(mns_solver_set_boundary(solver, WORD(BOUNDARIES), (int32_t)below(6))); break;
    case 1: CALL(mns_solver_unset_boundary_value(solver, WORD(BOUNDARIES), WORD(BOUNDARY_KEYS))); break;
    case 2: CALL(mns_solver_set_gravity(solver, numbers())); break;
    case 3: CALL(mns_solver_set_force(solver, callback, choose_field(0, 1))); break;
    case 4: CALL(mns_solver_set_potential(solver, callback, choose_field(1, 0))); break;
    case 5: CALL(mns_solver_set_tension(solver, callback, choose_field(2, 0))); break;
    case 6: CALL(mns_solver_set_surface_pressure(solver, callback, choose_field(3, 0))); break;
    case 7: CALL(mns_solver_set_traction(solver, callback, choose_field(4, 1))); break;
    case 8: CALL(mns_solver_set_initial_velocity(solver, callback, choose_field(5, 1))); break;
    case 9: CALL(mns_solver_set_boundary_velocity(solver, WORD(BOUNDARIES), callback, choose_field(6, 1))); break;
    case 10: CALL(mns_solver_add_tracers(solver, point_count(), numbers(), (int32_t)below(3) - 1)); break;
    case 11: CALL(mns_solver_clear_tracers(solver)); break;
    case 12: case 13: case 14:
        CALL(mns_solver_set_boundary_value(solver, WORD(BOUNDARIES), WORD(BOUNDARY_KEYS), number()));
        break;
    default: CALL(mns_solver_set(solver, WORD(SETTINGS), number()));
    }
}

static void run(void) {
    switch (below(8)) {
    case 0: CALL(mns_solver_step(solver, out.flags)); break;
    case 1: CALL(mns_solver_solve(solver)); break;
    case 2: CALL(mns_solver_follow(solver, number(), out.flags)); break;
    case 3: CALL(mns_solver_advance(solver, number())); break;
    case 4: CALL(mns_solver_time_step(solver, number())); break;
    case 5: CALL(mns_solver_growth_rates(solver, (int32_t)below(5) - 1, out.values, out.more)); break;
    case 6: CALL(mns_solver_estimate_error(solver, WORD(RESULTS), out.values)); break;
    default: CALL(mns_solver_advect_tracers(solver, number()));
    }
}

static void query(void) {
    int64_t room = capacity(), *length = &out.length;
    double *values = below(8) ? out.values : NULL;
    switch (below(10)) {
    case 0: CALL(mns_solver_get(solver, WORD(RESULTS), values)); break;
    case 1: CALL(mns_solver_get_boundary_value(solver, WORD(BOUNDARIES), WORD(BOUNDARY_KEYS), values)); break;
    case 2: CALL(mns_solver_query_surface(solver, WORD(FIELDS), room, values, length)); break;
    case 3: CALL(mns_solver_query_mesh(solver, WORD(FIELDS), room, values, length)); break;
    case 4: CALL(mns_solver_query_contact_line(solver, WORD(BOUNDARIES), WORD(FIELDS), room, values, length)); break;
    case 5: CALL(mns_solver_query_mode(solver, (int32_t)below(4) - 1, WORD(FIELDS), room, values, length)); break;
    case 6: CALL(mns_solver_query_tracers(solver, WORD(FIELDS), room, values, length)); break;
    case 7: CALL(mns_solver_query_cells(solver, room, out.indices, length)); break;
    case 8: CALL(mns_solver_query_surface_facets(solver, room, out.indices, length)); break;
    default: CALL(mns_solver_sample(solver, WORD(FIELDS), point_count(), numbers(), values, out.flags));
    }
}

static void write_files(void) {
    mns_series *series;
    mns_solver *loaded;
    const char *path = WORD(PATHS);
    switch (below(3)) {
    case 0: CALL(mns_solver_write(solver, path)); break;
    case 1:
        OK(mns_series_create(&series));
        for (size_t frames = below(3); frames > 0; frames--) CALL(mns_series_add(series, solver));
        CALL(mns_series_write(series, path));
        mns_series_destroy(series);
        break;
    default:
        if (!CALL(mns_solver_save(solver, path))) break;
        OK(mns_solver_load(path, &loaded));
        CHECK(get(loaded, "volume") == get(solver, "volume"));
        adopt(loaded);
    }
}

static uint64_t seed;

static void name_the_seed(void) {
    if (solver) fprintf(stderr, "To see the calls: test_random_calls %ju 1\n", (uintmax_t)seed);
}

int main(int argc, char **argv) {
    void (*const moves[])(void) = {make_drop, make_square, change, change, change, change, change,
                                   change, run, run, run, query, query, query, query, write_files};
    verbose = argc == 3;
    uint64_t first = verbose ? strtoull(argv[1], NULL, 10) : 0;
    uint64_t end = first + (verbose ? strtoull(argv[2], NULL, 10) : 100);
    setvbuf(stdout, NULL, _IOLBF, 0);
    atexit(name_the_seed);
    memset(&blank, UNTOUCHED, sizeof blank);

    for (seed = first; seed < end; seed++) {
        state = seed * 0x9e3779b97f4a7c15u;
        adopt(new_drop((int32_t)(seed % 2), 0.5));
        for (int call = 0; call < CALLS_PER_SEED; call++) {
            PICK(moves)();
            CHECK(get(solver, "volume") > 0 && get(solver, "min_cell_quality") > 0);
        }
    }
    mns_solver_destroy(solver);
    solver = NULL;
    printf("%d calls succeeded and %d were refused.\n", successes, failures);
    CHECK(verbose || (successes > failures / 2 && failures > successes / 10));
    return 0;
}
