/*
 * Usage: replay SCRIPT LIBRARY
 * Makes the calls that screen.ts recorded, and prints for each vector a digest of all that the driver gave back.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "ndis_conform.h"

#define PAGE 65536u
#define ROOM (8u * PAGE)
#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

/* Numbered as in screen.ts. */
enum { OPEN, CAPABILITIES, REQUEST, RECEIVE, ADVANCE, RESET, CLOSE, END_OF_VECTOR };

/* `length` bytes follow it in the script. */
typedef struct {
    uint32_t kind, first, second, length;
} call;

static void *library;
static ndc_adapter *adapter;
static ndc_events events;
static ndc_request request;
static uint8_t *frame, *request_room;
static uint32_t request_length;
static uint64_t digest;

/* Memory that ends at an inaccessible page, as the runner's does. */
static uint8_t *guarded(void)
{
    uint8_t *start = mmap(NULL, ROOM + PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    mprotect(start + ROOM, PAGE, PROT_NONE);
    return start;
}

static void note(const void *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        digest = (digest + 1 + ((const uint8_t *)bytes)[i]) * 0x100000001B3u;
}

static void note_word(uint32_t word)
{
    note(&word, sizeof word);
}

static void send_request(call made, const uint8_t *bytes)
{
    uint32_t padded = (made.length + 7) & ~7u;

    request = (ndc_request){.size = sizeof request, .type = made.first, .oid = made.second};
    request.input_length = made.first == NDC_REQUEST_QUERY ? 0 : made.length;
    request.output_length = made.first == NDC_REQUEST_SET ? 0 : made.length;
    request.buffer = memset(request_room + ROOM - padded, 0, padded);
    memcpy(request.buffer, bytes, request_length = made.length);
    note_word(CALL(ndc_oid_request)(adapter, &request));
}

/* A pending request may be answered during a later call. */
static void note_answer(void)
{
    note_word(request.bytes_read);
    note_word(request.bytes_written);
    note_word(request.bytes_needed);
    note(request.buffer, request_length);
}

static void perform(call made, const uint8_t *bytes)
{
    if (made.kind == OPEN) {
        ndc_open_params params = {sizeof params, made.first, made.second, 0, &events};

        memset(frame, 0, 2048);
        note_word(CALL(ndc_open)(&params, &adapter));
    } else if (adapter == NULL) {
        note_word(made.kind);
    } else if (made.kind == CAPABILITIES) {
        uint64_t answer[128] = {0};

        note_word(CALL(ndc_capabilities)(adapter, made.first, answer, sizeof answer));
        note(answer, sizeof answer);
    } else if (made.kind == REQUEST) {
        send_request(made, bytes);
        note_answer();
    } else if (made.kind == RECEIVE) {
        uint8_t *start = made.first ? frame + ROOM - made.length : frame; /* a guarded frame ends at the page */

        CALL(ndc_receive)(adapter, memcpy(start, bytes, made.length), made.length);
    } else if (made.kind == ADVANCE) {
        CALL(ndc_advance)(adapter, made.first);
        note_answer();
    } else if (made.kind == RESET) {
        uint32_t addressing_reset = 0;

        note_word(CALL(ndc_reset)(adapter, &addressing_reset));
        note_word(addressing_reset);
    } else if (made.kind == CLOSE) {
        CALL(ndc_close)(adapter);
        adapter = NULL;
    }
    note_word(events.overflowed);
    note(events.records, events.used);
    memset(events.records, 0, events.used);
    events.used = events.overflowed = 0;
}

int main(int count, char **arguments)
{
    static uint8_t bytes[ROOM];
    FILE *script = count == 3 ? fopen(arguments[1], "rb") : NULL;
    call made;

    if (script == NULL || (library = dlopen(arguments[2], RTLD_NOW)) == NULL)
        return 2;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setvbuf(stdout, NULL, _IOLBF, 0); /* so that a crash loses no digest */
    frame = guarded();
    request_room = guarded();
    events = (ndc_events){.capacity = ROOM, .records = guarded()};
    while (fread(&made, sizeof made, 1, script) == 1 && fread(bytes, 1, made.length, script) == made.length) {
        perform(made, bytes);
        if (made.kind == END_OF_VECTOR) {
            printf("%llx\n", (unsigned long long)digest);
            digest = 0;
        }
    }
    return 0;
}
