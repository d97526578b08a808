/* The way from the middle of a driver's function into the host and back, with every register and flag kept. */
#include "nh_loader.h"

/* It saves an nh_frame and passes it to `function`, which is NTAPI and so keeps the other registers itself. */
#define GATE(function) \
    "pushfq\n" \
    ".irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11\n" \
    "push %\\register\n" \
    ".endr\n" \
    "sub $96, %rsp\n" \
    ".irp number, 0, 1, 2, 3, 4, 5\n" \
    "movups %xmm\\number, 16 * \\number(%rsp)\n" \
    ".endr\n" \
    "mov %rsp, %rcx\n" \
    "mov %rsp, %rsi\n" \
    "and $-16, %rsp\n" \
    "sub $32, %rsp\n" \
    "cld\n" \
    "call *" function "(%rip)\n" \
    "mov %rsi, %rsp\n" \
    ".irp number, 0, 1, 2, 3, 4, 5\n" \
    "movups 16 * \\number(%rsp), %xmm\\number\n" \
    ".endr\n" \
    "add $96, %rsp\n" \
    ".irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax\n" \
    "pop %\\register\n" \
    ".endr\n" \
    "popfq\n" \
    "ret\n"

#ifdef _WIN32
#define LABEL(name) ".globl " name "\n" name ":\n"
#else
#define LABEL(name) ".globl " name "\n.hidden " name "\n" name ":\n"
#endif

/* clang-format off */
__asm__(".text\n"
        LABEL("nh_service_gate") GATE("nh_on_service")
        LABEL("nh_trap_gate") "push nh_trap_instruction(%rip)\n" GATE("nh_on_trap"));
/* clang-format on */
