/* The host's traps, rounding and flags neither reach the library nor are changed by it. */
#include "support.h"
#include <fenv.h>

#ifdef __SSE__
#include <xmmintrin.h>
enum { FLUSH_DENORMALS = 0x8040 };
static void flush_denormals(void) { _mm_setcsr(_mm_getcsr() | FLUSH_DENORMALS); }
static int flushes_denormals(void) { return (_mm_getcsr() & FLUSH_DENORMALS) == FLUSH_DENORMALS; }
#else
static void flush_denormals(void) {}
static int flushes_denormals(void) { return 1; }
#endif

static int traps, looks;

static void check_settings(void) {
    CHECK(fegetexcept() == traps);
    CHECK(fegetround() == FE_UPWARD);
    CHECK(flushes_denormals());
    CHECK(fetestexcept(FE_ALL_EXCEPT) == 0);
    looks++;
}

static void change_settings(const char *line, void *user) {
    (void)line, (void)user;
    fesetround(FE_DOWNWARD);
    feraiseexcept(FE_DIVBYZERO);
}

static void a_callbacks_changes_are_the_hosts_own(void) {
    mns_solver *plain = new_stirred_drop(), *meddled = new_stirred_drop();
    OK(mns_solver_solve(plain));
    OK(mns_solver_set_log(meddled, change_settings, NULL));
    OK(mns_solver_solve(meddled));
    CHECK(fegetround() == FE_DOWNWARD && fetestexcept(FE_DIVBYZERO));
    CHECK(get(plain, "rms_speed") == get(meddled, "rms_speed"));
    mns_solver_destroy(plain);
    mns_solver_destroy(meddled);
}

int main(void) {
    uint64_t expected = tour("plain", NULL);

    /* Even an inexact result traps, so any arithmetic outside the guard would be fatal. */
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_ALL_EXCEPT);
    traps = fegetexcept(); /* Some processors cannot trap. */
    fesetround(FE_UPWARD);
    flush_denormals();
    CHECK(tour("trapping", check_settings) == expected);
    CHECK(looks > 0);
    check_settings();

    fesetenv(FE_DFL_ENV);
    a_callbacks_changes_are_the_hosts_own();
    return 0;
}
