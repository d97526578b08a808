/* system.h on Windows. */
#ifdef _WIN32
#include "system.h"

#include <windows.h>

#define ASSERTION_FAILURE 0xC0000420

static uintptr_t (*claimant)(uintptr_t instruction, uintptr_t address);

uint8_t *nh_reserve(size_t length)
{
    return VirtualAlloc(NULL, length, MEM_RESERVE, PAGE_NOACCESS);
}

bool nh_protect(const void *start, size_t length, uint32_t access)
{
    DWORD data = access & ACCESS_WRITE ? PAGE_READWRITE : access ? PAGE_READONLY : PAGE_NOACCESS;
    DWORD code = access & ACCESS_WRITE ? PAGE_EXECUTE_READWRITE : PAGE_EXECUTE_READ;
    DWORD protection = access & ACCESS_EXECUTE ? code : data, before;

    return VirtualAlloc((void *)start, length, MEM_COMMIT, protection) &&
           VirtualProtect((void *)start, length, protection, &before) &&
           (!(access & ACCESS_EXECUTE) || FlushInstructionCache(GetCurrentProcess(), start, length));
}

static LONG CALLBACK on_exception(EXCEPTION_POINTERS *pointers)
{
    const EXCEPTION_RECORD *record = pointers->ExceptionRecord;
    DWORD code = record->ExceptionCode;
    uintptr_t address = code == EXCEPTION_ACCESS_VIOLATION ? record->ExceptionInformation[1] : 0, next;

    if (code != EXCEPTION_ACCESS_VIOLATION && code != EXCEPTION_PRIV_INSTRUCTION &&
        code != EXCEPTION_ILLEGAL_INSTRUCTION && code != EXCEPTION_BREAKPOINT && code != ASSERTION_FAILURE)
        return EXCEPTION_CONTINUE_SEARCH;
    next = claimant((uintptr_t)record->ExceptionAddress, address);
    if (next == END_OF_PROCESS)
        TerminateProcess(GetCurrentProcess(), code);
    if (!next)
        return EXCEPTION_CONTINUE_SEARCH;
    pointers->ContextRecord->Rip = next;
    return EXCEPTION_CONTINUE_EXECUTION;
}

bool nh_catch_traps(uintptr_t (*claim)(uintptr_t instruction, uintptr_t address))
{
    claimant = claim;
    return AddVectoredExceptionHandler(1, on_exception) != NULL;
}
#endif
