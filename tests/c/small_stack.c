/* Everything works on a thread with a stack of 256 KiB. */
#include "support.h"
#include <pthread.h>

static void *run(void *hash) {
    *(uint64_t *)hash = tour("small", NULL);
    return NULL;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    uint64_t hash = 0;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, 256 * 1024) == 0);
    CHECK(pthread_create(&thread, &attributes, run, &hash) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
    CHECK(hash == tour("large", NULL));
    return 0;
}
