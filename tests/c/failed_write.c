/* A write that runs out of room leaves the old file whole, and no other file behind. */
#include "support.h"
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>

typedef int32_t (*Writer)(const mns_solver *, const char *);

static size_t count_files(void) {
    glob_t found;
    CHECK(glob("*", GLOB_PERIOD, NULL, &found) == 0);
    size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

static int32_t write_series(const mns_solver *solver, const char *path) {
    mns_series *series;
    OK(mns_series_create(&series));
    OK(mns_series_add(series, solver));
    int32_t status = mns_series_write(series, path);
    mns_series_destroy(series);
    return status;
}

static void check_writer(Writer writer, const char *path) {
    size_t old_length, length;
    struct rlimit roomy, tight;
    mns_solver *solver = new_stirred_drop();
    OK(writer(solver, path));
    char *old = read_file(path, &old_length);
    size_t files = count_files();
    OK(mns_solver_solve(solver));

    CHECK(getrlimit(RLIMIT_FSIZE, &roomy) == 0);
    tight = roomy;
    tight.rlim_cur = 100;
    CHECK(setrlimit(RLIMIT_FSIZE, &tight) == 0);
    int32_t status = writer(solver, path);
    CHECK(setrlimit(RLIMIT_FSIZE, &roomy) == 0);
    FAILS(MNS_ERR_IO, path, status);

    char *kept = read_file(path, &length);
    CHECK(length == old_length && memcmp(kept, old, length) == 0);
    CHECK(count_files() == files);
    free(old);
    free(kept);
    mns_solver_destroy(solver);
}

int main(void) {
    signal(SIGXFSZ, SIG_IGN);
    check_writer(mns_solver_write, "drop.svg");
    check_writer(mns_solver_write, "drop.vtu");
    check_writer(mns_solver_write, "drop.csv");
    check_writer(mns_solver_save, "drop.checkpoint");
    check_writer(write_series, "run.svg");
    return 0;
}
