/*
 * The threads' stacks, and the jumps between them and out of the driver. The C library's jumps will not do: on Windows
 * longjmp walks the frames in between, for which a driver image registers no unwind data, and glibc's refuses to leave
 * one stack for another.
 */
#include "nh_kernel.h"

/* Windows gives a thread 24 KiB. The host's own calls and a sanitizer's report need more. */
#define STACK_LENGTH 0x80000
#define GUARD_LENGTH 0x10000

#if __has_attribute(noipa)
#define OPAQUE __attribute__((noipa))
#else
#define OPAQUE __attribute__((noinline))
#endif

/* Where to go on. The registers that a call preserves are on the stack there. */
typedef struct mark {
    uint8_t *stack_pointer;
    void *frame_pointer;
    void *instruction;
} mark;

/* What Windows keeps about the running thread's stack, and checks when it dispatches an exception. */
typedef struct bounds {
    void *base;
    void *limit;
    void *allocation;
} bounds;

struct nh_stack {
    struct nh_stack *next;
    uint8_t *top; /* null for the first */
    bool in_use;
    void (*start)(void *); /* null once it has started */
    mark left_at;
    bounds bounds;
};

static nh_stack first, *current = &first;
static mark entry;

/*
 * Marks the place and calls `function`, on `stack` or else on this one. It returns only through return_to. The function
 * finds a null return address, at which a stack trace ends.
 */
OPAQUE static void mark_and_call(mark *place, void (*function)(void *), void *argument, void *stack)
{
#if defined(__x86_64__)
    __asm__ __volatile__("mov %%rsp, (%%rsi); mov %%rbp, 8(%%rsi); lea 1f(%%rip), %%rbx; mov %%rbx, 16(%%rsi)\n"
                         "test %%rdx, %%rdx; cmovnz %%rdx, %%rsp\n"
                         "sub $160, %%rsp; and $-16, %%rsp\n" /* past the red zone, with Windows' home space */
                         "mov %%rcx, %%rdi; xor %%ebp, %%ebp; push %%rbp; jmp *%%rax\n"
                         "1:"
                         : "+S"(place), "+a"(function), "+c"(argument), "+d"(stack)
                         :
                         : "rbx", "rdi", "r12", "r13", "r14", "r15", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", "xmm11",
                           "xmm12", "xmm13", "xmm14", "xmm15", "cc", "memory");
#elif defined(__aarch64__)
    register void *x0 __asm__("x0") = argument, *x1 __asm__("x1") = place, *x2 __asm__("x2") = stack;
    register void *x16 __asm__("x16") = (void *)function;

    __asm__ __volatile__("mov x9, sp\n adr x10, 1f\n stp x9, x29, [x1]\n str x10, [x1, #16]\n"
                         "cmp x2, #0\n csel x9, x2, x9, ne\n"
                         "sub x9, x9, #160\n and sp, x9, #-16\n"
                         "mov x29, #0\n mov x30, #0\n br x16\n"
                         "1:"
                         : "+r"(x0), "+r"(x1), "+r"(x2), "+r"(x16)
                         :
                         : "x9", "x10", "x19", "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27", "x28", "x30",
                           "v8", "v9", "v10", "v11", "v12", "v13", "v14", "v15", "cc", "memory");
#else
#error "the NDIS host runs on x64 and ARM64"
#endif
}

OPAQUE static void return_to(void *place)
{
#if defined(__x86_64__)
    __asm__ __volatile__("mov (%%rax), %%rsp; mov 8(%%rax), %%rbp; jmp *16(%%rax)" : : "a"(place) : "memory");
#else
    register void *x0 __asm__("x0") = place;

    __asm__ __volatile__("ldp x9, x29, [x0]\n ldr x10, [x0, #16]\n mov sp, x9\n ret x10" : : "r"(x0) : "memory");
#endif
}

#ifdef _WIN32
/* windows.h does not go together with the kernel's headers. */
__declspec(dllimport) void *VirtualAlloc(void *address, size_t length, unsigned long how, unsigned long protection);
__declspec(dllimport) int VirtualFree(void *address, size_t length, unsigned long how);
enum { COMMIT = 0x1000, RESERVE = 0x2000, RELEASE = 0x8000 };

static uint8_t *map(void)
{
    uint8_t *memory = VirtualAlloc(NULL, GUARD_LENGTH + STACK_LENGTH, RESERVE, PAGE_READWRITE);

    return memory ? VirtualAlloc(memory + GUARD_LENGTH, STACK_LENGTH, COMMIT, PAGE_READWRITE) : NULL;
}

static void unmap(uint8_t *bottom)
{
    VirtualFree(bottom - GUARD_LENGTH, 0, RELEASE);
}
#else
#include <sys/mman.h>

static uint8_t *map(void)
{
    uint8_t *memory = mmap(NULL, GUARD_LENGTH + STACK_LENGTH, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);

    return memory != MAP_FAILED && mprotect(memory, GUARD_LENGTH, PROT_NONE) == 0 ? memory + GUARD_LENGTH : NULL;
}

static void unmap(uint8_t *bottom)
{
    munmap(bottom - GUARD_LENGTH, GUARD_LENGTH + STACK_LENGTH);
}
#endif

static void make_current(nh_stack *stack)
{
#if defined(_WIN32) && defined(__x86_64__)
    bounds *old = &current->bounds, *new = &stack->bounds;

    __asm__ __volatile__("mov %%gs:8, %0; mov %%gs:0x10, %1; mov %%gs:0x1478, %2"
                         : "=r"(old->base), "=r"(old->limit), "=r"(old->allocation));
    __asm__ __volatile__("mov %0, %%gs:8; mov %1, %%gs:0x10; mov %2, %%gs:0x1478"
                         :
                         : "r"(new->base), "r"(new->limit), "r"(new->allocation)
                         : "memory");
#endif
    current = stack;
}

/*
 * AddressSanitizer knows none of these stacks, so it cannot clear the red zones of frames that never return. Left
 * there, they would make a later vector crash through no fault of the driver.
 */
static void forget_frames(const uint8_t *innermost, const uint8_t *outermost)
{
    ASAN_UNPOISON_MEMORY_REGION(innermost, (size_t)(outermost - innermost));
    (void)innermost, (void)outermost;
}

static void run_guarded(void *body)
{
    ((void (*)(void))body)();
    return_to(&entry);
}

void nh_guard(void (*body)(void))
{
    first.left_at.stack_pointer = NULL;
    mark_and_call(&entry, run_guarded, (void *)body, NULL);
    if (first.left_at.stack_pointer)
        forget_frames(first.left_at.stack_pointer, entry.stack_pointer);
}

void nh_unwind(void)
{
    nh_stack *left = current;

    make_current(&first);
    mark_and_call(&left->left_at, return_to, &entry, NULL);
    __builtin_unreachable();
}

typedef struct errand {
    void (*function)(void *);
    void *argument;
    nh_stack *from;
} errand;

static void run_errand(void *argument)
{
    const errand *task = argument;

    task->function(task->argument);
    make_current(task->from);
    return_to(&task->from->left_at);
}

void nh_on_first_stack(void (*function)(void *), void *argument)
{
    errand task = {function, argument, current};

    if (current == &first) {
        function(argument);
        return;
    }
    make_current(&first);
    mark_and_call(&task.from->left_at, run_errand, &task, first.left_at.stack_pointer);
}

/* A stack is kept for the next thread, since work items come and go. */
nh_stack *nh_new_stack(void (*start)(void *))
{
    nh_stack *stack = first.next;

    while (stack && stack->in_use)
        stack = stack->next;
    if (!stack) {
        uint8_t *bottom;

        stack = nh_new(KIND_HOST, sizeof *stack);
        if (!(bottom = map()))
            nh_limit("the NDIS host has no memory for another thread");
        stack->top = bottom + STACK_LENGTH;
        stack->bounds = (bounds){stack->top, bottom, bottom - GUARD_LENGTH};
        stack->next = first.next;
        first.next = stack;
    }
    stack->in_use = true;
    stack->start = start;
    return stack;
}

void nh_switch_to(nh_stack *stack)
{
    void (*start)(void *) = stack->start;

    stack->start = NULL;
    make_current(stack);
    mark_and_call(&first.left_at, start ? start : return_to, &stack->left_at, start ? stack->top : NULL);
}

void nh_yield(void)
{
    nh_stack *left = current;

    make_current(&first);
    mark_and_call(&left->left_at, return_to, &first.left_at, NULL);
}

void nh_release_stack(nh_stack *stack)
{
    if (stack->left_at.stack_pointer)
        forget_frames(stack->left_at.stack_pointer, stack->top);
    stack->in_use = false;
}

void nh_free_stacks(void)
{
    for (; first.next; first.next = first.next->next) {
        nh_release_stack(first.next);
        unmap(first.next->top - STACK_LENGTH);
    }
}
