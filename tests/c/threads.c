/* Eight handles on eight threads give the same bits as one, and each thread has its own message. */
#include "support.h"
#include <pthread.h>

enum { THREADS = 8 };

typedef struct {
    pthread_t thread;
    char name[32];
    uint64_t hash;
} Worker;

static pthread_barrier_t together;

static void *run(void *argument) {
    Worker *worker = argument;
    mns_mesh *mesh;
    CHECK(*mns_last_error() == '\0');
    pthread_barrier_wait(&together);
    FAILS(MNS_ERR_IO, worker->name, mns_mesh_read(worker->name, &mesh));
    pthread_barrier_wait(&together);
    CHECK(strstr(mns_last_error(), worker->name));
    worker->hash = tour(worker->name, NULL);
    return NULL;
}

int main(void) {
    Worker workers[THREADS];
    CHECK(pthread_barrier_init(&together, NULL, THREADS) == 0);
    for (int i = 0; i < THREADS; i++) {
        snprintf(workers[i].name, sizeof workers[i].name, "thread-%d", i);
        CHECK(pthread_create(&workers[i].thread, NULL, run, &workers[i]) == 0);
    }
    for (int i = 0; i < THREADS; i++) CHECK(pthread_join(workers[i].thread, NULL) == 0);
    CHECK(*mns_last_error() == '\0');

    uint64_t expected = tour("alone", NULL);
    for (int i = 0; i < THREADS; i++) CHECK(workers[i].hash == expected);
    return 0;
}
