/* The calls that record.c writes down and replay.c makes again. */
#pragma once

#include <dlfcn.h>
#include <stdio.h>

#include "ndis_conform.h"

#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

/* screen.ts writes END_OF_VECTOR itself, as a call of all zeros. */
enum {
    END_OF_VECTOR,
    OPEN,
    CAPABILITIES,
    REQUEST,
    RECEIVE,
    ADVANCE,
    RESET,
    CLOSE,
    FEATURES,
    CONTROL,
    BURST_FRAME,
    BURST
};

/* `length` bytes follow it in the script. */
typedef struct {
    uint32_t kind, arguments[4], length;
} call;
