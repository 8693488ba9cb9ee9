/* A child process goes on with its parent's handle, even one that has used threads. */
#include "support.h"
#include <sys/wait.h>
#include <unistd.h>

static double speed_at_half_load(mns_solver *solver) {
    OK(mns_solver_set(solver, "load", 0.5));
    OK(mns_solver_solve(solver));
    return get(solver, "rms_speed");
}

int main(void) {
    int channel[2], status;
    double childs_speed;
    uint64_t expected = tour("parent", NULL);
    mns_solver *solver = new_drop(MNS_PLANAR, 0.05);
    OK(mns_solver_set_force(solver, vortex, NULL));
    OK(mns_solver_set(solver, "threads", 2));
    OK(mns_solver_solve(solver));

    CHECK(pipe(channel) == 0);
    pid_t child = fork();
    CHECK(child >= 0);
    double speed = speed_at_half_load(solver);
    mns_solver_destroy(solver);
    if (child == 0) {
        CHECK(write(channel[1], &speed, sizeof speed) == sizeof speed);
        CHECK(tour("child", NULL) == expected);
        return 0;
    }
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    CHECK(read(channel[0], &childs_speed, sizeof childs_speed) == sizeof childs_speed);
    CHECK(childs_speed == speed);
    return 0;
}
