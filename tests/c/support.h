/* What the C tests share. A failed check ends the program. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <math.h>
#include <meniscus.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) ((condition) ? (void)0 : stop(__FILE__, __LINE__, #condition))
#define OK(call) expect(MNS_OK, "", call, __FILE__, __LINE__, #call)
/* The call returns this code, and the message holds these words. */
#define FAILS(code, words, call) expect(code, words, call, __FILE__, __LINE__, #call)

void stop(const char *file, int line, const char *what) __attribute__((noreturn));
void expect(int32_t code, const char *words, int32_t status, const char *file, int line,
            const char *call);

double get(const mns_solver *solver, const char *key);
/* The file's bytes and a NUL, to be freed. */
char *read_file(const char *path, size_t *length);

/* The unit half disc or hemisphere. */
mns_solver *new_drop(int32_t geometry, double cell_size);
/* A coarse half disc with the force `vortex`. */
mns_solver *new_stirred_drop(void);
/* A plane vortex that deforms the half disc strongly, in the same bits under any rounding. */
int32_t vortex(int64_t count, const double *points, double time, double *force, void *user);
/* Gives NaN for the first value. */
int32_t not_a_number(int64_t count, const double *points, double time, double *values, void *user);

/* Uses every part of the library, failures included, and returns a hash of all the numbers, files
 * and messages that it gave. Its files' names start with `prefix`. Every callback calls `watch`,
 * unless that is NULL. The tour does no arithmetic under the caller's floating-point settings. */
uint64_t tour(const char *prefix, void (*watch)(void));

#endif
