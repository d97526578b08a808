/* What the loader needs of the operating system. Its headers and a kernel's cannot meet in one file. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ACCESS_READ = 1, ACCESS_WRITE = 2, ACCESS_EXECUTE = 4 };

/* Addresses that nothing else gets, and that cost no memory. Any access faults. Null if there is no such room. */
uint8_t *nh_reserve(size_t length);
/* For each page that the range touches. A page is all zeros when it first becomes accessible. */
bool nh_protect(const void *start, size_t length, uint32_t access);

/*
 * Shows `claim` each fault, breakpoint and illegal instruction of the process. It returns where to go on, 0 to leave
 * the matter to whoever had it before, or END_OF_PROCESS for a crash of the driver: Windows could not look for a
 * handler through its frames.
 */
#define END_OF_PROCESS ((uintptr_t)1)
bool nh_catch_traps(uintptr_t (*claim)(uintptr_t instruction, uintptr_t address));
