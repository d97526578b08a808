/* system.h on Linux. */
#ifndef _WIN32
#define _GNU_SOURCE
#include "system.h"

#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>

#define PAGE 4096u

static const int SIGNALS[] = {SIGSEGV, SIGILL, SIGTRAP};
#define SIGNAL_COUNT (sizeof SIGNALS / sizeof *SIGNALS)

static struct sigaction earlier[SIGNAL_COUNT];
static uintptr_t (*claimant)(uintptr_t instruction, uintptr_t address);

uint8_t *nh_reserve(size_t length)
{
    void *start = mmap(NULL, length, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);

    return start == MAP_FAILED ? NULL : start;
}

bool nh_protect(const void *start, size_t length, uint32_t access)
{
    size_t lead = (uintptr_t)start % PAGE;
    int protection = (access & ACCESS_READ ? PROT_READ : 0) | (access & ACCESS_WRITE ? PROT_WRITE : 0) |
                     (access & ACCESS_EXECUTE ? PROT_EXEC : 0);

    return mprotect((char *)start - lead, lead + length, protection) == 0;
}

/* Node's own handler serves WebAssembly, and ends the process for anything else. */
static void pass_on(int number, siginfo_t *info, void *context)
{
    const struct sigaction *action = earlier;

    while (SIGNALS[action - earlier] != number)
        action++;
    if (action->sa_handler == SIG_DFL || action->sa_handler == SIG_IGN) {
        signal(number, SIG_DFL);
        raise(number);
    } else if (action->sa_flags & SA_SIGINFO) {
        action->sa_sigaction(number, info, context);
    } else {
        action->sa_handler(number);
    }
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    greg_t *instruction = &((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    /* A breakpoint has already been passed. A signal that a process sent is no trap. */
    uintptr_t next = info->si_code <= 0 ? 0
                                        : claimant((uintptr_t)*instruction - (number == SIGTRAP),
                                                   number == SIGSEGV ? (uintptr_t)info->si_addr : 0);

    if (next > END_OF_PROCESS)
        *instruction = (greg_t)next;
    else
        pass_on(number, info, context);
}

bool nh_catch_traps(uintptr_t (*claim)(uintptr_t instruction, uintptr_t address))
{
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};

    claimant = claim;
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        if (sigaction(SIGNALS[i], &action, &earlier[i]) != 0)
            return false;
    return true;
}
#endif
