/* What breakpoints need of the operating system. But for bp_catch and bp_allocate_code, all may be called in a trap. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

typedef struct bp_registers {
    uint64_t general[16]; /* as instructions number them: rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8 and on */
    const uint8_t (*vectors)[16];
} bp_registers;

/* Returns where to go on, or 0 to leave the trap to whoever had it before. */
typedef uintptr_t bp_claimant(uintptr_t instruction, const bp_registers *registers);

/* Shows `claim` each breakpoint of the process, ahead of the handlers that it has, and keeps this library loaded. */
bool bp_catch(bp_claimant *claim);
/* For each page of code that the range touches. It stays executable, as another thread may be in it. */
bool bp_set_writable(void *start, size_t length, bool writable);
void *bp_allocate_code(size_t length);
/* False, and no fault, unless all of it is ordinary readable memory. */
bool bp_read(void *to, uint64_t address, size_t length);
/* Reserved addresses count too. */
bool bp_is_address(uint64_t value);
void bp_yield(void);
