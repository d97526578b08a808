/* Reading what an instruction is about to compare. src/targets/breakpoints/traps.ts has the same layouts. */
#pragma once

#include "system.h"

#define WIDEST 32
#define NO_REGISTER 0xFF

enum { OPERAND_VALUE, OPERAND_HIGH_BYTE, OPERAND_MEMORY, OPERAND_VECTOR };

/* The sum of base, index * scale and displacement is the value, or its address. A vector is named by `base`. */
typedef struct bp_operand {
    uint64_t displacement;
    uint8_t kind, base, index, scale;
} bp_operand;

typedef struct bp_comparison {
    bp_operand left, right;
    uint8_t width;
    uint8_t length_register; /* for a call such as memcmp, in place of the width */
} bp_comparison;

typedef struct bp_pair {
    uint32_t offset;
    uint32_t length; /* 0 if they were equal */
    uint8_t left[WIDEST], right[WIDEST];
} bp_pair;

/* Fills all but the offset. False if an operand cannot be read, or is an address and so differs between processes. */
bool bp_read_pair(const bp_comparison *comparison, const bp_registers *registers, bp_pair *pair);
bool bp_same_pair(const bp_pair *one, const bp_pair *other);
