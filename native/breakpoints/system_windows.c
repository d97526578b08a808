/* system.h on Windows. */
#ifdef _WIN32
#include "system.h"

#include <string.h>
#include <windows.h>

#define READABLE \
    (PAGE_READONLY | PAGE_READWRITE | PAGE_WRITECOPY | PAGE_EXECUTE_READ | PAGE_EXECUTE_READWRITE | \
     PAGE_EXECUTE_WRITECOPY)

static bp_claimant *claimant;

static LONG CALLBACK on_exception(EXCEPTION_POINTERS *pointers)
{
    CONTEXT *context = pointers->ContextRecord;
    bp_registers registers = {.vectors = (const void *)context->FltSave.XmmRegisters};
    DWORD error = GetLastError();
    uintptr_t next;

    if (pointers->ExceptionRecord->ExceptionCode != EXCEPTION_BREAKPOINT)
        return EXCEPTION_CONTINUE_SEARCH;
    memcpy(registers.general, (char *)context + offsetof(CONTEXT, Rax), sizeof registers.general);
    next = claimant((uintptr_t)pointers->ExceptionRecord->ExceptionAddress, &registers);
    SetLastError(error);
    if (!next)
        return EXCEPTION_CONTINUE_SEARCH;
    context->Rip = next;
    return EXCEPTION_CONTINUE_EXECUTION;
}

bool bp_catch(bp_claimant *claim)
{
    HMODULE self;

    claimant = claim;
    return GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                              (const void *)&claimant, &self) &&
           AddVectoredExceptionHandler(1, on_exception);
}

bool bp_set_writable(void *start, size_t length, bool writable)
{
    DWORD before;

    return VirtualProtect(start, length, writable ? PAGE_EXECUTE_READWRITE : PAGE_EXECUTE_READ, &before) &&
           (writable || FlushInstructionCache(GetCurrentProcess(), start, length));
}

void *bp_allocate_code(size_t length)
{
    return VirtualAlloc(NULL, length, MEM_RESERVE | MEM_COMMIT, PAGE_EXECUTE_READWRITE);
}

bool bp_read(void *to, uint64_t address, size_t length)
{
    MEMORY_BASIC_INFORMATION memory;

    for (uint64_t at = address; at - address < length; at = (uintptr_t)memory.BaseAddress + memory.RegionSize) {
        /* A real device's memory is not cached. */
        if (!VirtualQuery((void *)at, &memory, sizeof memory) || memory.State != MEM_COMMIT ||
            !(memory.Protect & READABLE) || memory.Protect & (PAGE_GUARD | PAGE_NOCACHE | PAGE_WRITECOMBINE))
            return false;
    }
    memcpy(to, (void *)address, length);
    return true;
}

bool bp_is_address(uint64_t value)
{
    MEMORY_BASIC_INFORMATION memory;

    return VirtualQuery((void *)value, &memory, sizeof memory) && memory.State != MEM_FREE;
}

void bp_yield(void)
{
    SwitchToThread();
}
#endif
