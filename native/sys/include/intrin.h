/* MSVC's intrinsics for x64. clang has most of them built in, and only wants them declared. */
#pragma once

#include "ndc_crt.h"

#define NDC_INTERLOCKED_INTRINSICS(suffix, type) \
    NDC_CRT type _InterlockedExchange##suffix(type volatile *target, type value); \
    NDC_CRT type _InterlockedExchangeAdd##suffix(type volatile *target, type value); \
    NDC_CRT type _InterlockedCompareExchange##suffix(type volatile *target, type value, type expected); \
    NDC_CRT type _InterlockedAnd##suffix(type volatile *target, type value); \
    NDC_CRT type _InterlockedOr##suffix(type volatile *target, type value); \
    NDC_CRT type _InterlockedXor##suffix(type volatile *target, type value)

NDC_INTERLOCKED_INTRINSICS(8, char);
NDC_INTERLOCKED_INTRINSICS(16, short);
NDC_INTERLOCKED_INTRINSICS(, long);
NDC_INTERLOCKED_INTRINSICS(64, long long);
NDC_CRT short _InterlockedIncrement16(short volatile *target);
NDC_CRT short _InterlockedDecrement16(short volatile *target);
NDC_CRT long _InterlockedIncrement(long volatile *target);
NDC_CRT long _InterlockedDecrement(long volatile *target);
NDC_CRT long long _InterlockedIncrement64(long long volatile *target);
NDC_CRT long long _InterlockedDecrement64(long long volatile *target);
NDC_CRT void *_InterlockedExchangePointer(void *volatile *target, void *value);
NDC_CRT void *_InterlockedCompareExchangePointer(void *volatile *target, void *value, void *expected);
NDC_CRT unsigned char _InterlockedCompareExchange128(long long volatile *target, long long high, long long low,
                                                     long long *expected);

#define NDC_BIT_INTRINSICS(suffix, type) \
    NDC_CRT unsigned char _BitScanForward##suffix(unsigned long *index, unsigned type bits); \
    NDC_CRT unsigned char _BitScanReverse##suffix(unsigned long *index, unsigned type bits); \
    NDC_CRT unsigned char _bittest##suffix(const type *bits, type index); \
    NDC_CRT unsigned char _bittestandset##suffix(type *bits, type index); \
    NDC_CRT unsigned char _bittestandreset##suffix(type *bits, type index); \
    NDC_CRT unsigned char _bittestandcomplement##suffix(type *bits, type index); \
    NDC_CRT unsigned char _interlockedbittestandset##suffix(type volatile *bits, type index); \
    NDC_CRT unsigned char _interlockedbittestandreset##suffix(type volatile *bits, type index)

NDC_BIT_INTRINSICS(, long);
NDC_BIT_INTRINSICS(64, long long);
NDC_CRT unsigned short __popcnt16(unsigned short bits);
NDC_CRT unsigned __popcnt(unsigned bits);
NDC_CRT unsigned long long __popcnt64(unsigned long long bits);
NDC_CRT unsigned __lzcnt(unsigned bits);
NDC_CRT unsigned long long __lzcnt64(unsigned long long bits);
NDC_CRT unsigned char _rotl8(unsigned char bits, unsigned char count);
NDC_CRT unsigned char _rotr8(unsigned char bits, unsigned char count);
NDC_CRT unsigned short _rotl16(unsigned short bits, unsigned char count);
NDC_CRT unsigned short _rotr16(unsigned short bits, unsigned char count);
NDC_CRT unsigned _rotl(unsigned bits, int count);
NDC_CRT unsigned _rotr(unsigned bits, int count);
NDC_CRT unsigned long _lrotl(unsigned long bits, int count);
NDC_CRT unsigned long _lrotr(unsigned long bits, int count);
NDC_CRT unsigned long long _rotl64(unsigned long long bits, int count);
NDC_CRT unsigned long long _rotr64(unsigned long long bits, int count);

NDC_CRT long long __emul(int left, int right);
NDC_CRT unsigned long long __emulu(unsigned left, unsigned right);
NDC_CRT long long __mulh(long long left, long long right);
NDC_CRT unsigned long long __umulh(unsigned long long left, unsigned long long right);
NDC_CRT long long _mul128(long long left, long long right, long long *high);
NDC_CRT unsigned long long _umul128(unsigned long long left, unsigned long long right, unsigned long long *high);
NDC_CRT unsigned long long __shiftleft128(unsigned long long low, unsigned long long high, unsigned char count);
NDC_CRT unsigned long long __shiftright128(unsigned long long low, unsigned long long high, unsigned char count);

NDC_CRT void _ReadWriteBarrier(void);
NDC_CRT void _ReadBarrier(void);
NDC_CRT void _WriteBarrier(void);
NDC_CRT void __faststorefence(void);
NDC_CRT void _mm_lfence(void);
NDC_CRT void _mm_mfence(void);
NDC_CRT void _mm_sfence(void);
NDC_CRT void _mm_pause(void);
NDC_CRT void _mm_clflush(const void *address);
NDC_CRT void _mm_prefetch(const char *address, int hint);

NDC_CRT void *_alloca(size_t size);
NDC_CRT void *_ReturnAddress(void);
NDC_CRT void *_AddressOfReturnAddress(void);
NDC_CRT unsigned long long __rdtsc(void);
NDC_CRT void __debugbreak(void);
NDC_CRT void __int2c(void);
NDC_CRT __declspec(noreturn) void __fastfail(unsigned code);
NDC_CRT void __stosb(unsigned char *to, unsigned char value, size_t count);

/* The rest are not built in, or not in every release. The macros keep our names apart from those that are. */
#define NDC_INTRINSIC static __inline__ __attribute__((always_inline, unused))

#define NDC_STRING_INTRINSICS(letter, type) \
    NDC_INTRINSIC void ndc_movs##letter(type *to, const type *from, size_t count) \
    { \
        while (count--) \
            *(volatile type *)to++ = *from++; \
    } \
    NDC_INTRINSIC void ndc_stos##letter(type *to, type value, size_t count) \
    { \
        while (count--) \
            *(volatile type *)to++ = value; \
    }

#define NDC_PORT_INTRINSICS(width, type) \
    NDC_INTRINSIC type ndc_in##width(unsigned short port) \
    { \
        type value; \
        __asm__ __volatile__("in %%dx, %0" : "=a"(value) : "d"(port) : "memory"); \
        return value; \
    } \
    NDC_INTRINSIC void ndc_out##width(unsigned short port, type value) \
    { \
        __asm__ __volatile__("out %0, %%dx" : : "a"(value), "d"(port) : "memory"); \
    }

/* clang-format off */
NDC_STRING_INTRINSICS(b, unsigned char)
NDC_STRING_INTRINSICS(w, unsigned short)
NDC_STRING_INTRINSICS(d, unsigned long)
NDC_STRING_INTRINSICS(q, unsigned long long)
NDC_PORT_INTRINSICS(byte, unsigned char)
NDC_PORT_INTRINSICS(word, unsigned short)
NDC_PORT_INTRINSICS(dword, unsigned long)
/* clang-format on */

NDC_INTRINSIC void ndc_cpuid(int registers[4], int leaf, int subleaf)
{
    __asm__("cpuid"
            : "=a"(registers[0]), "=b"(registers[1]), "=c"(registers[2]), "=d"(registers[3])
            : "a"(leaf), "c"(subleaf));
}

#define _byteswap_ushort(value) __builtin_bswap16(value)
#define _byteswap_ulong(value) ((unsigned long)__builtin_bswap32(value))
#define _byteswap_uint64(value) __builtin_bswap64(value)
#define __movsb ndc_movsb
#define __movsw ndc_movsw
#define __movsd ndc_movsd
#define __movsq ndc_movsq
#define __stosw ndc_stosw
#define __stosd ndc_stosd
#define __stosq ndc_stosq
#define __inbyte ndc_inbyte
#define __inword ndc_inword
#define __indword ndc_indword
#define __outbyte ndc_outbyte
#define __outword ndc_outword
#define __outdword ndc_outdword
#define __cpuidex ndc_cpuid
#define __cpuid(registers, leaf) ndc_cpuid(registers, leaf, 0)
#define __nop() __builtin_ia32_pause()
