/* system.h on Linux. System calls are made directly: a sanitizer checks the C library's, and those set errno. */
#ifndef _WIN32
#define _GNU_SOURCE
#include "system.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <ucontext.h>

#define PAGE 4096u

static struct sigaction earlier;
static bp_claimant *claimant;

static long call_system(long number, long first, long second, long third, long fourth, long fifth)
{
    register long r10 __asm__("r10") = fourth, r8 __asm__("r8") = fifth, r9 __asm__("r9") = 0;

    __asm__ __volatile__("syscall"
                         : "+a"(number)
                         : "D"(first), "S"(second), "d"(third), "r"(r10), "r"(r8), "r"(r9)
                         : "rcx", "r11", "memory");
    return number;
}

static void pass_on(int number, siginfo_t *info, void *context)
{
    if (earlier.sa_handler == SIG_DFL || earlier.sa_handler == SIG_IGN) {
        signal(number, SIG_DFL);
        raise(number);
    } else if (earlier.sa_flags & SA_SIGINFO) {
        earlier.sa_sigaction(number, info, context);
    } else {
        earlier.sa_handler(number);
    }
}

static void on_signal(int number, siginfo_t *info, void *context)
{
    static const int ORDER[] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
                                REG_R8,  REG_R9,  REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15};
    mcontext_t *machine = &((ucontext_t *)context)->uc_mcontext;
    bp_registers registers = {.vectors = (const void *)machine->fpregs->_xmm};
    uintptr_t next;

    for (int i = 0; i < 16; i++)
        registers.general[i] = (uint64_t)machine->gregs[ORDER[i]];
    /* A breakpoint has already been passed. A signal that a process sent is no trap. */
    next = info->si_code > 0 ? claimant((uintptr_t)machine->gregs[REG_RIP] - 1, &registers) : 0;
    if (next)
        machine->gregs[REG_RIP] = (greg_t)next;
    else
        pass_on(number, info, context);
}

/* The link's `-z nodelete` keeps the library loaded. */
bool bp_catch(bp_claimant *claim)
{
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigset_t blocked;

    /* A trap whose signal is blocked ends the process. */
    if (sigprocmask(SIG_BLOCK, NULL, &blocked) != 0 || sigismember(&blocked, SIGTRAP))
        return false;
    claimant = claim;
    return sigaction(SIGTRAP, &action, &earlier) == 0;
}

bool bp_set_writable(void *start, size_t length, bool writable)
{
    size_t lead = (uintptr_t)start % PAGE;
    int protection = PROT_READ | PROT_EXEC | (writable ? PROT_WRITE : 0);

    return call_system(SYS_mprotect, (long)start - (long)lead, (long)(lead + length), protection, 0, 0) == 0;
}

void *bp_allocate_code(size_t length)
{
    void *start = mmap(NULL, length, PROT_READ | PROT_WRITE | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    return start == MAP_FAILED ? NULL : start;
}

/* The kernel refuses the mapping of a real device too. */
bool bp_read(void *to, uint64_t address, size_t length)
{
    struct iovec here = {to, length}, there = {(void *)address, length};
    long self = call_system(SYS_getpid, 0, 0, 0, 0, 0);

    return call_system(SYS_process_vm_readv, self, (long)&here, 1, (long)&there, 1) == (long)length;
}

bool bp_is_address(uint64_t value)
{
    return call_system(SYS_msync, (long)(value - value % PAGE), 1, MS_ASYNC, 0, 0) == 0;
}

void bp_yield(void)
{
    call_system(SYS_sched_yield, 0, 0, 0, 0, 0);
}
#endif
