/* Preloaded into a JACK server and its clients, it keeps them apart from all others.

   A server's name is not enough. A client joins through a socket that is named only for the client
   and the user, so namesakes on two servers take each other's. And the machine has one registry,
   with room for eight servers, where one that is killed keeps its place. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>
#include <sys/types.h>

static uid_t user(const char *function, void *caller) {
    uid_t (*real)(void) = dlsym(RTLD_NEXT, function);
    Dl_info library;
    return dladdr(caller, &library) && strstr(library.dli_fname, "libjack") ? NUMBER : real();
}

uid_t getuid(void) { return user("getuid", __builtin_return_address(0)); }
uid_t geteuid(void) { return user("geteuid", __builtin_return_address(0)); }

int shm_open(const char *name, int flags, mode_t mode) {
    int (*real)(const char *, int, mode_t) = dlsym(RTLD_NEXT, "shm_open");
    char registry[40];
    snprintf(registry, sizeof registry, "/jack-registry-%d", NUMBER);
    return real(strcmp(name, "/jack-shm-registry") ? name : registry, flags, mode);
}
