/* Code to watch. Byte 0 of the input picks a case, and the operands follow from byte 8. */
#include <stddef.h>
#include <stdint.h>

#define APART __attribute__((noinline))

int memcmp(const void *left, const void *right, size_t length);

static volatile size_t six = 6;
static volatile uint32_t stored = 0x5EC0DE42, sink;
static const volatile uint8_t address[6] = {2, 0x11, 0x22, 0x33, 0x44, 0x55};

static APART uint32_t pass(uint32_t value)
{
    return sink = value;
}

/* The assembly keeps a compiler from merging the cases into a table of values. */
#define CASE(number) \
    case number: \
        __asm__ volatile(".fill " #number ", 1, 0x90"); \
        return pass(100 + number) * (number + 3)

static APART uint32_t dense(uint32_t value)
{
    switch (value) {
        CASE(20);
        CASE(21);
        CASE(22);
        CASE(23);
        CASE(24);
        CASE(25);
        CASE(26);
    }
    return 0;
}

static APART uint32_t bytewise(const uint8_t *bytes)
{
    for (size_t i = 0; i < six; i++)
        if (bytes[i] != address[i])
            return 0;
    return 1;
}

/* As MSVC writes a sparse switch. */
static APART uint32_t chain(uint32_t value)
{
    __asm__ volatile("sub $0x10100, %0\n je 1f\n sub $0x30, %0\n je 1f\n dec %0\n je 1f\n mov $9, %0\n 1:" : "+r"(value)::"cc");
    return value;
}

/* Its data would decode as a conditional jump and a comparison. */
static APART uint32_t among_code(void)
{
    const uint32_t *data;

    __asm__ volatile("lea 1f(%%rip), %0\n jmp 2f\n 1: .long 0xC8390074\n 2:" : "=r"(data));
    return *data;
}

static APART uint32_t compare_at(const volatile uint32_t *where)
{
    uint8_t same;

    __asm__ volatile("cmpl $77, %1\n sete %0" : "=r"(same) : "m"(*where) : "cc");
    return same;
}

/* As in MSVC's memcpy. */
static APART uint32_t copy(uint32_t value)
{
    __asm__ volatile("movnti %1, %0" : "=m"(sink) : "r"(value));
    return value ? pass(1) + pass(2) : 0;
}

uint32_t examine(const uint8_t *input)
{
    const uint8_t *bytes = input + 8;
    uint64_t wide = *(const uint64_t *)bytes;
    uint32_t value = (uint32_t)wide;

    switch (input[0]) {
    case 1:
        return value == 0x1234ABCD ? pass(1) : 0;
    case 2:
        return wide == 0x0000A1B2C3D4E5F6 ? pass(1) : 0;
    case 3:
        return value == stored ? pass(1) : 0;
    case 4:
        return memcmp(bytes, (const void *)address, six) == 0 ? pass(1) : 0;
    case 5:
        return bytewise(bytes);
    case 6:
        return dense(value);
    case 7:
        return chain(value);
    case 8:
        return among_code();
    case 9:
        return compare_at(value ? (const uint32_t *)(uintptr_t)value : &stored);
    case 10:
        if (value)
            __asm__ volatile("int3");
        return 0;
    case 11:
        *(volatile uint8_t *)(value ? (void *)pass : (void *)&sink) = 0;
        return 0;
    case 12:
        return bytes == (const uint8_t *)(uintptr_t)wide ? pass(1) : 0;
    case 13:
        return (uintptr_t)bytes - (uintptr_t)&stored == six ? pass(1) : 0;
    case 14:
        return copy(value);
    }
    return 0;
}
