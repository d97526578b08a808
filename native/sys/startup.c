/* What the WDK's libraries link into every driver. */
#include <intrin.h>
#include <string.h>

/* A driver may define these itself. */
#define REPLACEABLE __attribute__((weak))

#define UNSET_COOKIE 0x2B992DDFA232ull
#define FAIL_STACK_COOKIE 2
#define FAIL_COOKIE_UNSET 6

/* The loader finds the cookie through the load configuration, and sets it. */
unsigned long long __security_cookie = UNSET_COOKIE;

const struct {
    unsigned size;
    unsigned char before[84];
    unsigned long long *security_cookie;
    unsigned char after[16];
} _load_config_used = {.size = sizeof _load_config_used, .security_cookie = &__security_cookie};

/* The compiler refers to this from any code with floating point. */
REPLACEABLE int _fltused;

long DriverEntry(void *driver, void *registry_path);

long GsDriverEntry(void *driver, void *registry_path)
{
    if (__security_cookie == 0 || __security_cookie == UNSET_COOKIE)
        __fastfail(FAIL_COOKIE_UNSET);
    return DriverEntry(driver, registry_path);
}

/* Its caller's result is already in a register. */
__attribute__((naked)) void __security_check_cookie(void)
{
    __asm__("cmp __security_cookie(%%rip), %%rcx\n"
            "jne 1f\n"
            "ret\n"
            "1: mov %0, %%ecx\n"
            "int $0x29" ::"i"(FAIL_STACK_COOKIE));
}

/* Touches each page of a large frame, whose size is in rax, since a stack in user mode grows by one page at a time. */
__attribute__((naked)) void __chkstk(void)
{
    __asm__("mov %rsp, %r10\n"
            "mov %rsp, %r11\n"
            "sub %rax, %r11\n"
            "1: testb $0, (%r10)\n"
            "sub $4096, %r10\n"
            "cmp %r11, %r10\n"
            "ja 1b\n"
            "testb $0, (%r11)\n"
            "ret");
}

REPLACEABLE void *memmove(void *to, const void *from, size_t length)
{
    char *target = to;
    const char *source = from;

    if ((uintptr_t)to - (uintptr_t)from >= length)
        __asm__ __volatile__("rep movsb" : "+D"(target), "+S"(source), "+c"(length) : : "memory");
    while (length-- > 0)
        target[length] = source[length];
    return to;
}

/* Windows' memcpy takes overlapping ranges too. */
REPLACEABLE void *memcpy(void *to, const void *from, size_t length)
{
    return memmove(to, from, length);
}

REPLACEABLE void *memset(void *to, int byte, size_t length)
{
    void *target = to;

    __asm__ __volatile__("rep stosb" : "+D"(target), "+c"(length) : "a"(byte) : "memory");
    return to;
}

REPLACEABLE int memcmp(const void *left, const void *right, size_t length)
{
    const unsigned char *one = left, *other = right;

    for (size_t i = 0; i < length; i++)
        if (one[i] != other[i])
            return one[i] < other[i] ? -1 : 1;
    return 0;
}
