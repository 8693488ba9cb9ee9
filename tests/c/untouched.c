/* The library prints nothing, starts no thread unless asked, calls back on the calling thread
 * only, and leaves signals, the locale, the environment and open files as they are. */
#include "support.h"
#include <dirent.h>
#include <dlfcn.h>
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static int threads_started;
static pthread_t caller;
static char *at_start;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument) {
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    void *address = dlsym(RTLD_NEXT, "pthread_create");
    memcpy(&real, &address, sizeof real);
    __sync_fetch_and_add(&threads_started, 1);
    return real(thread, attributes, run, argument);
}

static int count_entries(const char *path) {
    int count = 0;
    DIR *folder = opendir(path);
    CHECK(folder);
    while (readdir(folder)) count++;
    closedir(folder);
    return count;
}

static char *describe_process(void) {
    char *text, folder[4096];
    size_t length;
    sigset_t blocked;
    stack_t signal_stack;
    FILE *out = open_memstream(&text, &length);
    CHECK(out && pthread_sigmask(SIG_SETMASK, NULL, &blocked) == 0);
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) != 0) continue; /* The C library's own. */
        fprintf(out, "%jx %x %d\n", (uintmax_t)(uintptr_t)action.sa_handler,
                (unsigned)action.sa_flags, sigismember(&blocked, number));
    }
    CHECK(sigaltstack(NULL, &signal_stack) == 0 && getcwd(folder, sizeof folder));
    fprintf(out, "%d %s %s\n", signal_stack.ss_flags, setlocale(LC_ALL, NULL), folder);
    fprintf(out, "%d open files\n", count_entries("/proc/self/fd"));
    for (char **variable = environ; *variable; variable++) fprintf(out, "%s\n", *variable);
    fclose(out);
    return text;
}

static void check_untouched(void) {
    char *now = describe_process();
    CHECK(pthread_equal(pthread_self(), caller));
    CHECK(strcmp(now, at_start) == 0);
    free(now);
}

static int32_t watched_vortex(int64_t count, const double *points, double time, double *force,
                              void *user) {
    check_untouched();
    return vortex(count, points, time, force, user);
}

static void provoke_a_warning(void) {
    int32_t converged;
    mns_solver *solver = new_drop(MNS_PLANAR, 0.4);
    OK(mns_solver_set(solver, "hold_volume", 0));
    OK(mns_solver_set(solver, "pressure_offset", 0.8));
    OK(mns_solver_set(solver, "target_volume", 1.5));
    OK(mns_solver_step(solver, &converged));
    CHECK(get(solver, "warnings") == 1);
    mns_solver_destroy(solver);
}

static void use_the_library(void) {
    caller = pthread_self();
    at_start = describe_process();
    tour("untouched", check_untouched);
    provoke_a_warning();

    for (int threads = 1; threads <= 2; threads++) {
        /* Large enough that threads pay. */
        mns_solver *solver = new_drop(MNS_PLANAR, 0.025);
        OK(mns_solver_set_force(solver, watched_vortex, NULL));
        if (threads > 1) OK(mns_solver_set(solver, "threads", threads));
        OK(mns_solver_solve(solver));
        CHECK((threads_started > 0) == (threads > 1));
        mns_solver_destroy(solver);
        check_untouched();
    }
}

int main(void) {
    int channel[2], status;
    char printed[4096];
    CHECK(pipe(channel) == 0);
    pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        CHECK(dup2(channel[1], STDOUT_FILENO) >= 0 && dup2(channel[1], STDERR_FILENO) >= 0);
        use_the_library();
        return 0;
    }
    close(channel[1]);
    size_t length = fread(printed, 1, sizeof printed, fdopen(channel[0], "r"));
    fwrite(printed, 1, length, stderr);
    CHECK(length == 0);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    return 0;
}
