/* A miniport that runs what compilers inline into drivers. A wrong result is a bug check whose code is the line. */
#include <ndis.h>

#define CHECK(condition) ((condition) ? (void)0 : KeBugCheckEx(__LINE__, 0, 0, 0, 0))
#define ASM __asm__ volatile
#define COUNTER 0x80
#define WRITES 0x88
#define TRAPDOOR 0x90
#define BUSY 0x98
#define SHARED_DATA 0xFFFFF78000000000ull

__declspec(dllimport) VOID NdisMImaginaryService(VOID);
__declspec(dllimport) extern ULONG KeImaginaryVariable;

static NDIS_HANDLE Driver;
static volatile ULONG Loads, Initialized = 7;
static ULONG *volatile Relocated = (ULONG *)&Initialized;
static const ULONG Constant = 1;

static VOID Moves(PUCHAR at)
{
    ULONG64 wide = 0x1122334455667788, got = ~0ull;
    UCHAR copy[16];

    ASM("mov %1, 8(%0)" ::"c"(at), "d"(wide) : "memory");
    ASM("movb 9(%1), %%ah" : "+a"(got) : "c"(at));
    CHECK(got == 0xFFFFFFFFFFFF77FF);
    ASM("movw 10(%1), %w0" : "+r"(got) : "r"(at));
    CHECK(got == 0xFFFFFFFFFFFF5566);
    ASM("movsbq (%1, %2, 4), %0" : "=r"(got) : "r"(at), "r"(2ull));
    CHECK(got == (ULONG64)-0x78);
    got = (ULONG64)at + 16;
    ASM("movl -4(%%rax), %%eax" : "+a"(got));
    CHECK(got == 0x11223344);
    ASM("movw $0xBEEF, (%0)\n movb %%dh, 2(%0)" ::"c"(at), "d"(0x5A00) : "memory");
    CHECK((*(volatile ULONG *)at & 0xFFFFFF) == 0x5ABEEF);
    ASM("movaps (%1), %%xmm0\n movups %%xmm0, (%0)\n movaps %%xmm0, 16(%1)" ::"r"(copy), "r"(at) : "xmm0", "memory");
    CHECK(copy[0] == 0xEF && copy[15] == 0x11 && *(volatile ULONG64 *)(at + 24) == wide);
}

/* These fault on an operand that is not aligned, and a function that calls nothing leaves the stack so. */
static VOID Aligned(PUCHAR at)
{
    ULONG64 got;
    BOOLEAN carry;

    ASM("push %%rax\n movq %3, %%xmm0\n movntdq %%xmm0, (%2)\n pop %%rax\n movntps %%xmm0, 16(%2)\n"
        "push %%rax\n stc\n paddq (%2), %%xmm0\n pop %%rax\n paddq 16(%2), %%xmm0\n movq %%xmm0, %0"
        : "=r"(got), "=@ccc"(carry)
        : "a"(at), "r"(5ull)
        : "xmm0", "memory");
    CHECK(got == 15 && carry);
}

static VOID Arithmetic(PUCHAR at)
{
    ULONG64 before = *(volatile ULONG64 *)(at + WRITES);
    ULONG value = 5, count = *(volatile ULONG *)(at + COUNTER);
    BOOLEAN flag;

    ASM("movl $0xFFFFFFFF, (%1)\n addl $2, (%1)" : "=@ccc"(flag) : "r"(at) : "memory");
    CHECK(flag);
    ASM("lock xaddl %0, (%1)\n orb $0x80, 3(%1)" : "+r"(value) : "r"(at) : "memory");
    CHECK(value == 1 && *(volatile ULONG *)at == 0x80000006);
    ASM("testb $1, (%1)" : "=@ccz"(flag) : "r"(at));
    CHECK(flag);
    ASM("cmpl %2, %c3(%1)" : "=@cca"(flag) : "r"(at), "r"(count), "i"(COUNTER));
    CHECK(flag && *(volatile ULONG *)(at + COUNTER) == count + 2);
    ASM("stc\n movl (%2), %1" : "=@ccc"(flag), "=r"(value) : "r"(at));
    CHECK(flag && *(volatile ULONG64 *)(at + WRITES) == before + 4);
}

/* Two-byte accesses side by side, and a jump between them: a patch must leave its neighbours whole. */
static VOID Neighbours(PUCHAR at)
{
    ULONG first, second, rounds = 3, count = *(volatile ULONG *)(at + COUNTER);

    ASM("mov (%%rsi), %%eax\n 1: mov (%%rsi), %%edx\n mov (%%rsi), %%edx\n dec %%ecx\n jnz 1b"
        : "=a"(first), "=d"(second), "+c"(rounds)
        : "S"(at + COUNTER));
    CHECK(first == count + 1 && second == count + 7);
}

static DECLSPEC_NOINLINE ULONG Exchange(volatile ULONG *at, ULONG value)
{
    ULONG old = *at;

    *at = value;
    return old;
}

static DECLSPEC_NOINLINE VOID Copy(PVOID to, const void *from, SIZE_T count)
{
    ASM("rep movsl" : "+D"(to), "+S"(from), "+c"(count)::"memory");
    CHECK(count == 0);
}

/* One instruction may serve both registers and memory. */
static VOID Mixed(PUCHAR at)
{
    ULONG memory[3] = {1, 2, 3}, back[3];
    PVOID to = at + 32;
    SIZE_T count = 2;

    Exchange((PULONG)at, 9);
    CHECK(Exchange(memory, 4) == 1 && Exchange((PULONG)at, 0) == 9);
    Copy(at + 32, memory, 3);
    ASM("rep stosw" : "+D"(to), "+c"(count) : "a"(0x12340101) : "memory");
    Copy(back, at + 32, 3);
    Copy(memory, back, 1);
    CHECK(to == at + 36 && memory[0] == 0x01010101 && back[1] == 2 && back[2] == 3);
}

static VOID Ports(USHORT port)
{
    ULONG64 got = ~0ull;
    USHORT words[2] = {1, 2};
    PVOID at = words;
    SIZE_T count = 2;

    ASM("outl %%eax, %%dx\n outb %%al, %%dx" ::"a"(0x11223344), "d"(port));
    ASM("inb %%dx, %%al" : "+a"(got) : "d"(port + 1));
    CHECK(got == 0xFFFFFFFFFFFFFF33);
    ASM("inl %%dx, %%eax" : "+a"(got) : "d"(port));
    CHECK(got == 0x11223344);
    ASM("rep outsw" : "+S"(at), "+c"(count) : "d"(port) : "memory");
    at = words, count = 2;
    ASM("rep insw" : "+D"(at), "+c"(count) : "d"(port) : "memory");
    CHECK(words[0] == 2 && words[1] == 2);
}

static VOID Processor(VOID)
{
    ULONG64 irql, thread, again, before, after, number;
    KSPIN_LOCK lock = 0;
    double kept = 2.5;

    ASM("movq %2, %%xmm4\n cli\n mov %3, %%cr8\n sti\n mov %%cr8, %0\n movq %%xmm4, %1"
        : "=r"(irql), "=r"(kept)
        : "r"(kept), "r"(2ull)
        : "xmm4");
    CHECK(irql == DISPATCH_LEVEL && kept == 2.5);
    KeAcquireSpinLockAtDpcLevel(&lock);
    KeReleaseSpinLock(&lock, PASSIVE_LEVEL);
    ASM("mov %%cr8, %0" : "=r"(irql));
    CHECK(irql == PASSIVE_LEVEL);

    ASM("mov %%gs:0x188, %0\n mov %%gs:0x188, %1\n movl %%gs:0x1A4, %k2" : "=r"(thread), "=r"(again), "=r"(number));
    CHECK(thread && thread == again && number == KeGetCurrentProcessorNumberEx(NULL));
    ASM("movabs 0xFFFFF78000000008, %%rax" : "=a"(before));
    NdisMSleep(1000000);
    after = *(volatile ULONG64 *)(SHARED_DATA + 8);
    CHECK(after - before == 10000000);
    CHECK(*(volatile ULONG64 *)(SHARED_DATA + 0x320) == after / KeQueryTimeIncrement());
}

/* It has to end, though nothing else moves the clock. */
static VOID WatchClock(VOID)
{
    ULONG64 end = KeQueryInterruptTime() + 100000;

    while (*(volatile ULONG64 *)(SHARED_DATA + 8) < end)
        continue;
}

/* So has this. */
static VOID WatchRegister(volatile ULONG *busy)
{
    *busy = 1;
    while (*busy)
        continue;
}

static DECLSPEC_NOINLINE VOID Smash(ULONG length)
{
    volatile UCHAR room[8192];

    while (length--)
        room[length] = 0;
}

static VOID Misbehave(ULONG which, PUCHAR at)
{
    switch (which) {
    case 1:
        NdisMImaginaryService();
        break;
    case 2:
        Loads = KeImaginaryVariable;
        break;
    case 3:
        ASM("rdmsr" ::"c"(0x10) : "rax", "rdx");
        break;
    case 4:
        ASM("int3");
        break;
    case 5:
        Exchange((PULONG)(at + 0x2000), 0);
        break;
    case 6:
        Loads = RtlCompareMemory(at, at + 8, 8) != 0;
        break;
    case 7:
        ASM("mov $3, %%ecx\n int $0x29" ::: "rcx");
        break;
    case 8:
        ASM("int $0x2C");
        break;
    case 9:
        Smash(8192 + 24);
        break;
    case 10:
        *(volatile ULONG *)0xA5A5A5A5A5A5A5A5 = 0;
        break;
    case 11:
        Exchange((PULONG)16, 0);
        break;
    case 12:
        *(volatile ULONG *)&Constant = 2;
        break;
    case 13:
        ((VOID(*)(VOID))Relocated)();
        break;
    case 14:
        __builtin_trap();
    case 15:
        NdisSetEvent((PNDIS_EVENT)16);
        break;
    case 16:
        Exchange((PULONG)(at + TRAPDOOR), 16);
        break;
    }
}

static ULONG ReadCase(NDIS_HANDLE Adapter)
{
    NDIS_CONFIGURATION_OBJECT object = {{NDIS_OBJECT_TYPE_CONFIGURATION_OBJECT, 1, sizeof object}, Adapter};
    NDIS_STRING name = NDIS_STRING_CONST("Case");
    PNDIS_CONFIGURATION_PARAMETER value;
    NDIS_STATUS status;
    NDIS_HANDLE key;
    ULONG which;

    NdisOpenConfigurationEx(&object, &key);
    NdisReadConfiguration(&status, &value, key, &name, NdisParameterInteger);
    which = status == NDIS_STATUS_SUCCESS ? value->ParameterData.IntegerData : 0;
    NdisCloseConfiguration(key);
    return which;
}

static NDIS_STATUS Initialize(NDIS_HANDLE Adapter, NDIS_HANDLE Context, PNDIS_MINIPORT_INIT_PARAMETERS Parameters)
{
    PCM_PARTIAL_RESOURCE_DESCRIPTOR resources = Parameters->AllocatedResources->PartialDescriptors;
    NDIS_RECEIVE_FILTER_CAPABILITIES filters = {{NDIS_OBJECT_TYPE_DEFAULT, 2, sizeof filters}, .NumQueues = 1};
    NDIS_MINIPORT_ADAPTER_ATTRIBUTES attributes = {
        .HardwareAssistAttributes = {
            {NDIS_OBJECT_TYPE_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES, 3, sizeof attributes},
            .HardwareReceiveFilterCapabilities = &filters}};
    PVOID at;

    (void)Context;
    NdisMMapIoSpace(&at, Adapter, resources[0].u.Memory.Start, resources[0].u.Memory.Length);
    /* The first round traps, and the others run the patches. */
    for (volatile int round = 0; round < 3; round++) {
        Moves(at);
        Aligned(at);
        Arithmetic(at);
        Neighbours(at);
        Mixed(at);
        Ports((USHORT)resources[1].u.Port.Start.LowPart);
        Processor();
        Smash(8192);
    }
    WatchRegister((PULONG)((PUCHAR)at + BUSY));
    WatchClock();
    Misbehave(ReadCase(Adapter), at);
    NdisMUnmapIoSpace(Adapter, at, resources[0].u.Memory.Length);
    return NdisMSetMiniportAttributes(Adapter, &attributes);
}

static NDIS_STATUS Succeed(VOID)
{
    return NDIS_STATUS_SUCCESS;
}

static VOID Unload(PDRIVER_OBJECT Object)
{
    (void)Object;
    NdisMDeregisterMiniportDriver(Driver);
}

NTSTATUS DriverEntry(PDRIVER_OBJECT Object, PUNICODE_STRING Path)
{
    NDIS_MINIPORT_DRIVER_CHARACTERISTICS handlers = {
        {NDIS_OBJECT_TYPE_MINIPORT_DRIVER_CHARACTERISTICS, 2, sizeof handlers},
        .MajorNdisVersion = 6,
        .MinorNdisVersion = 85,
        .InitializeHandlerEx = Initialize,
        .HaltHandlerEx = (PVOID)Succeed,
        .UnloadHandler = Unload,
        .PauseHandler = (PVOID)Succeed,
        .RestartHandler = (PVOID)Succeed,
        .OidRequestHandler = (PVOID)Succeed,
        .SendNetBufferListsHandler = (PVOID)Succeed,
    };

    CHECK(Loads++ == 0 && (*Relocated)++ == 7);
    return NdisMRegisterMiniportDriver(Object, Path, NULL, &handlers, &Driver);
}
