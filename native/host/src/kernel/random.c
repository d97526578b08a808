/* Random numbers, which are the same in every run. */
#include "nh_kernel.h"

static ULONG system_seed = 1, runtime_seed = 1;

/* Below MAXLONG. The mixing keeps the low bits from having a short period. */
ULONG NTAPI RtlRandomEx(PULONG Seed)
{
    ULONG mixed = *Seed = *Seed * 1664525 + 1013904223;

    mixed = (mixed ^ mixed >> 16) * 0x45D9F3B;
    return (mixed ^ mixed >> 16) % MAXLONG;
}

ULONG NTAPI RtlRandom(PULONG Seed)
{
    return RtlRandomEx(Seed);
}

BOOLEAN NTAPI SystemPrng(PUCHAR Buffer, SIZE_T Length)
{
    for (size_t i = 0; i < Length; i++)
        Buffer[i] = (UCHAR)RtlRandomEx(&system_seed);
    return TRUE;
}

NTSTATUS NTAPI BCryptGenRandom(PVOID Algorithm, PUCHAR Buffer, ULONG Length, ULONG Flags)
{
    (void)Algorithm, (void)Flags;
    SystemPrng(Buffer, Length);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ExUuidCreate(UUID *Uuid)
{
    SystemPrng((PUCHAR)Uuid, sizeof *Uuid);
    return STATUS_SUCCESS;
}

int NTAPI ndc_rand(void)
{
    return RtlRandomEx(&runtime_seed) & 0x7FFF;
}

void NTAPI ndc_srand(unsigned seed)
{
    runtime_seed = seed;
}
