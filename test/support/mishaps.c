/*
 * Wraps the C example so that it dies on demand. The example is compiled beside this file with five of
 * its exports renamed. A frame to 02:00:00:00:de:NN causes mishap NN; the variable MISHAP names the others.
 * Mishap 9 is to meddle with the process, in the way that MISHAP names; after "always ", every frame does.
 * If the variable DIARY names a file, each process notes there that it has loaded and that it hangs.
 */
#undef ndc_abi_version
#undef ndc_open
#undef ndc_close
#undef ndc_oid_request
#undef ndc_receive

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "ndis_conform.h"

#define OID_802_3_MULTICAST_LIST 0x01010103u

uint32_t example_abi_version(void);
ndc_status example_open(const ndc_open_params *params, ndc_adapter **adapter);
void example_close(ndc_adapter *adapter);
ndc_status example_oid_request(ndc_adapter *adapter, ndc_request *request);
void example_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length);

enum { SEGFAULT = 1, ABORT, EXIT_0, EXIT_3, STACK_OVERFLOW, LOOP, PRINTING_LOOP, CHATTER, MEDDLE };

static ndc_open_params opened;
static volatile int forever = 1;

static int asked_for(const char *name)
{
    const char *mishap = getenv("MISHAP");

    return mishap != NULL && strcmp(mishap, name) == 0;
}

static void note(const char *what)
{
    const char *path = getenv("DIARY");
    FILE *diary = path != NULL ? fopen(path, "a") : NULL;

    if (diary == NULL)
        return;
    fprintf(diary, "%s %ld\n", what, (long)getpid());
    fclose(diary);
}

static int recurse(volatile char *outer)
{
    volatile char frame[256] = {outer[0]};

    return forever ? recurse(frame) + frame[1] : 0;
}

#ifndef _WIN32
/* Returns once the new process has noted its id. A daemon leaves the process group and keeps no descriptor. */
static void start_process(int is_daemon)
{
    int ready[2];
    char nothing;

    if (pipe(ready) != 0)
        abort();
    if (fork() == 0) {
        if (is_daemon)
            setsid();
        note("lingers");
        close(ready[1]);
        for (int descriptor = 0; is_daemon && descriptor < 256; descriptor++)
            close(descriptor);
        sleep(600);
        _exit(0);
    }
    close(ready[1]);
    if (read(ready[0], &nothing, 1) != 0)
        abort();
    close(ready[0]);
}
#endif

static void meddle(const char *mishap)
{
    int first, last;

    if (mishap == NULL)
        return;
    if (sscanf(mishap, "close %d-%d", &first, &last) == 2)
        while (first <= last)
            close(first++);
#ifndef _WIN32
    if (sscanf(mishap, "replace %d-%d", &first, &last) == 2)
        for (int null = open("/dev/null", O_RDWR); first <= last; first++)
            dup2(null, first);
    if (sscanf(mishap, "write %d-%d", &first, &last) == 2)
        while (first <= last)
            dprintf(first++, "a line\n{and a half");
    if (asked_for("return-twice") && fork() > 0)
        usleep(50000);
    if (asked_for("start-processes")) {
        start_process(0);
#ifdef __linux__
        start_process(1);
#endif
    }
#endif
}

static void suffer(int mishap)
{
    volatile int *volatile nowhere = NULL;
    char seed = 0;

    if (mishap == MEDDLE) {
        meddle(getenv("MISHAP"));
        return;
    }
    printf("stdout before mishap %d\n", mishap);
    fprintf(stderr, "stderr before mishap %d\n", mishap);
    printf("an unfinished line");
    if (mishap == SEGFAULT)
        *nowhere = 1;
    if (mishap == ABORT)
        abort();
    if (mishap == EXIT_0 || mishap == EXIT_3)
        exit(mishap == EXIT_0 ? 0 : 3);
    if (mishap == STACK_OVERFLOW)
        recurse(&seed);
    if (mishap == CHATTER)
        return;
    note("hangs");
    while (forever) {
        if (mishap == PRINTING_LOOP)
            printf("still here%4000s\n", "");
    }
}

__attribute__((constructor)) static void load(void)
{
    note("loads");
    if (asked_for("crash-at-load"))
        suffer(SEGFAULT);
}

uint32_t ndc_abi_version(void)
{
    return example_abi_version() + (asked_for("later-abi") ? 1 : 0);
}

/* Opening and closing go wrong for one interface only, so that vectors of the others can pass. */
static int in_coalescing(const char *name)
{
    return opened.interface_kind == NDC_INTERFACE_COALESCING && asked_for(name);
}

ndc_status ndc_open(const ndc_open_params *params, ndc_adapter **adapter)
{
    opened = *params;
    if (in_coalescing("crash-in-open"))
        suffer(SEGFAULT);
    if (in_coalescing("hang-in-open"))
        suffer(LOOP);
    return example_open(params, adapter);
}

void ndc_close(ndc_adapter *adapter)
{
    if (in_coalescing("crash-in-close"))
        suffer(SEGFAULT);
    example_close(adapter);
}

ndc_status ndc_oid_request(ndc_adapter *adapter, ndc_request *request)
{
    ndc_status status = example_oid_request(adapter, request);

    if (request->oid != OID_802_3_MULTICAST_LIST)
        return status;
    if (asked_for("never-completes"))
        return NDC_STATUS_PENDING;
    if (asked_for("completes-twice"))
        ndc_complete_request(opened.events, status);
    ndc_complete_request(opened.events, status);
    return NDC_STATUS_PENDING;
}

void ndc_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length)
{
    const char *mishap = getenv("MISHAP");

    if (mishap != NULL && strncmp(mishap, "always ", 7) == 0)
        meddle(mishap + 7);
    if (length >= 6 && memcmp(frame, "\x02\0\0\0\xde", 5) == 0)
        suffer(frame[5]);
    example_receive(adapter, frame, length);
}
