#include "operands.h"

#define LOWEST_ADDRESS 0x10000
/* How far into two long ranges a difference is looked for. */
#define LONGEST_SEARCH 256

/* A sanitizer would check the C library's memcmp, on a stack that it may not know. */
static bool same_bytes(const uint8_t *one, const uint8_t *other, size_t length)
{
    while (length > 0 && one[length - 1] == other[length - 1])
        length--;
    return length == 0;
}

static uint64_t sum_of(const bp_operand *operand, const bp_registers *registers)
{
    return operand->displacement + (operand->base == NO_REGISTER ? 0 : registers->general[operand->base]) +
           (operand->index == NO_REGISTER ? 0 : registers->general[operand->index] * operand->scale);
}

static bool read_operand(const bp_operand *operand, const bp_registers *registers, uint8_t *to, size_t length)
{
    uint64_t sum = sum_of(operand, registers) >> (operand->kind == OPERAND_HIGH_BYTE ? 8 : 0);

    if (operand->kind == OPERAND_MEMORY)
        return bp_read(to, sum, length);
    for (size_t i = 0; i < length; i++)
        to[i] = operand->kind == OPERAND_VECTOR ? registers->vectors[operand->base][i] : (uint8_t)(sum >> 8 * i);
    return true;
}

static bool holds_address(const bp_operand *operand, const uint8_t *bytes)
{
    uint64_t value;

    __builtin_memcpy(&value, bytes, sizeof value);
    return (operand->kind != OPERAND_VALUE || operand->base != NO_REGISTER) && value >= LOWEST_ADDRESS &&
           bp_is_address(value);
}

static bool read_ranges(const bp_comparison *comparison, const bp_registers *registers, bp_pair *pair)
{
    uint64_t left = sum_of(&comparison->left, registers), right = sum_of(&comparison->right, registers);
    uint64_t length = registers->general[comparison->length_register];

    for (uint64_t at = 0; at < length; at += WIDEST) {
        pair->length = (uint32_t)(length - at < WIDEST ? length - at : WIDEST);
        if (at == LONGEST_SEARCH || !bp_read(pair->left, left + at, pair->length) ||
            !bp_read(pair->right, right + at, pair->length))
            return false;
        if (!same_bytes(pair->left, pair->right, pair->length))
            return true;
    }
    pair->length = 0;
    return length > 0;
}

bool bp_read_pair(const bp_comparison *comparison, const bp_registers *registers, bp_pair *pair)
{
    const bp_operand *left = &comparison->left, *right = &comparison->right;
    uint8_t width = comparison->width;

    if (comparison->length_register != NO_REGISTER)
        return read_ranges(comparison, registers, pair);
    if (!read_operand(left, registers, pair->left, width) || !read_operand(right, registers, pair->right, width))
        return false;
    pair->length = same_bytes(pair->left, pair->right, width) ? 0 : width;
    return width != sizeof(uint64_t) || !(holds_address(left, pair->left) || holds_address(right, pair->right));
}

bool bp_same_pair(const bp_pair *one, const bp_pair *other)
{
    return one->length == other->length && same_bytes(one->left, other->left, one->length) &&
           same_bytes(one->right, other->right, one->length);
}
