/* MSVC's spellings, for a compiler that lacks them. */
#pragma once

/* The C library comes first, because it uses some of the names that are redefined here. */
#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#ifdef _WIN32
#include <stdlib.h>
#endif

#ifndef _WIN32
#define __int8 char
#define __int16 short
#define __int32 int
#define __int64 long long
#define __cdecl
#define __stdcall
#define __fastcall
#define _cdecl
#define _stdcall
#define __unaligned
#define __ptr64
#define __declspec(what) NDC_DECLSPEC_##what
#define NDC_DECLSPEC_align(bytes) __attribute__((aligned(bytes)))
#define NDC_DECLSPEC_noinline __attribute__((noinline))
#define NDC_DECLSPEC_noreturn __attribute__((noreturn))
#define NDC_DECLSPEC_selectany __attribute__((weak))
#define NDC_DECLSPEC_dllimport
#define NDC_DECLSPEC_dllexport
#define NDC_DECLSPEC_deprecated
#define NDC_DECLSPEC_nothrow
#define NDC_DECLSPEC_noalias
#define NDC_DECLSPEC_restrict
#define NDC_DECLSPEC_safebuffers
#define NDC_DECLSPEC_allocate(...)
#define NDC_DECLSPEC_code_seg(...)
#define _WIN64 1
#endif

#if defined(__aarch64__) && !defined(_ARM64_)
#define _ARM64_ 1
#elif defined(__x86_64__) && !defined(_AMD64_)
#define _AMD64_ 1
#endif

/* A long has 32 bits on Windows. */
#undef LONG_MIN
#undef LONG_MAX
#undef ULONG_MAX
#define LONG_MIN INT_MIN
#define LONG_MAX INT_MAX
#define ULONG_MAX UINT_MAX

/* MSVC emits an inline function wherever a call to it remains. C11 does not, so no call may remain. */
#undef __forceinline
#undef __inline
#undef _inline
#define __forceinline __inline__ __attribute__((always_inline))
#define __inline __forceinline
#define _inline __forceinline
#define inline __forceinline

#define __pragma(...)
#define __annotation(...)
#define __assume(condition) ((void)0)
#define __noop(...) ((void)0)

/* Nothing raises an exception here. __finally and __leave cannot be imitated, and so do not compile. */
/* clang-format off */
#define __try if (1)
#define __except(filter) else
/* clang-format on */
#define EXCEPTION_EXECUTE_HANDLER 1
#define EXCEPTION_CONTINUE_SEARCH 0
#define GetExceptionCode() STATUS_UNSUCCESSFUL

#ifndef _alloca
#define _alloca __builtin_alloca
#endif
#define _byteswap_ushort(value) __builtin_bswap16(value)
#define _byteswap_ulong(value) __builtin_bswap32(value)
#define _byteswap_uint64(value) __builtin_bswap64(value)
#define _ReadWriteBarrier() __asm__ __volatile__("" ::: "memory")
#define _ReadBarrier _ReadWriteBarrier
#define _WriteBarrier _ReadWriteBarrier
