/* Preloaded into a JACK client, it starts each process callback LATE_MS late, as a busy machine does. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <unistd.h>

typedef int (*Callback)(unsigned frames, void *data);
static Callback callback;

static int late(unsigned frames, void *data) {
    usleep(LATE_MS * 1000);
    return callback(frames, data);
}

int jack_set_process_callback(void *client, Callback given, void *data) {
    int (*set)(void *, Callback, void *) = dlsym(RTLD_NEXT, "jack_set_process_callback");
    callback = given;
    return set(client, late, data);
}
