/* The basic types, at the widths of 64-bit Windows, and the macros that go with them. */
#pragma once

#include "compiler/windows_versions.h"
#include "driverspecs.h"

#ifdef __cplusplus
#define EXTERN_C extern "C"
#define EXTERN_C_START extern "C" {
#define EXTERN_C_END }
#define NDC_STATIC_ASSERT static_assert
#else
#define EXTERN_C extern
#define EXTERN_C_START
#define EXTERN_C_END
#define NDC_STATIC_ASSERT _Static_assert
#endif

NDC_STATIC_ASSERT(sizeof(void *) == 8 && sizeof(L' ') == 2, "the NDIS host needs a 64-bit target and -fshort-wchar");

#define VOID void
#define CONST const
#define TRUE 1
#define FALSE 0
#define FORCEINLINE __forceinline
#define ANYSIZE_ARRAY 1
/* On what a driver imports or is called through. Only the host for built drivers needs Windows' convention. */
#if defined(NDC_LOADER) && !defined(_WIN32)
#define NTAPI __attribute__((ms_abi))
typedef __builtin_ms_va_list ndc_va_list;
#define ndc_va_start __builtin_ms_va_start
#define ndc_va_copy __builtin_ms_va_copy
#define ndc_va_end __builtin_ms_va_end
#else
#define NTAPI
typedef va_list ndc_va_list;
#define ndc_va_start va_start
#define ndc_va_copy va_copy
#define ndc_va_end va_end
#endif
#define FASTCALL
#define NTSYSAPI
#define NTKERNELAPI
#undef UNALIGNED
#define UNALIGNED
#define UNALIGNED64
#define POINTER_64
#define NOTHING
#define DUMMYUNIONNAME
#define DUMMYSTRUCTNAME
#define DECLSPEC_IMPORT
#define DECLSPEC_NOVTABLE
#define DECLSPEC_NOTHROW
#define DECLSPEC_RESTRICT
#define DECLSPEC_DEPRECATED
#define DECLSPEC_SAFEBUFFERS
#define DECLSPEC_NOINITALL
#define RESTRICTED_POINTER
#define NTAPI_INLINE
#define NTHALAPI
#define CFORCEINLINE FORCEINLINE
#define DUMMYUNIONNAME2
#define DUMMYUNIONNAME3
#define DUMMYSTRUCTNAME2
#define DUMMYSTRUCTNAME3
#define MEMORY_ALLOCATION_ALIGNMENT 16
#define SYSTEM_CACHE_ALIGNMENT_SIZE 64
#define MAX_NATURAL_ALIGNMENT 8
#define DECLSPEC_ALIGN(bytes) __attribute__((aligned(bytes)))
#define DECLSPEC_CACHEALIGN DECLSPEC_ALIGN(SYSTEM_CACHE_ALIGNMENT_SIZE)
#define DECLSPEC_NOINLINE __attribute__((noinline))
#define DECLSPEC_NORETURN __attribute__((noreturn))
#define DECLSPEC_SELECTANY __declspec(selectany)
#define POINTER_ALIGNMENT DECLSPEC_ALIGN(8)

typedef void *PVOID, *LPVOID, *PVOID64, *HANDLE, **PHANDLE;
typedef char CHAR, *PCHAR, CCHAR, *PCCHAR, *PCH, *PSTR, *LPSTR, *PSZ;
typedef const char *PCCH, *PCSTR, *LPCSTR, *PCSZ;
typedef signed char INT8, *PINT8;
typedef unsigned char UCHAR, *PUCHAR, UINT8, *PUINT8, BYTE, *PBYTE, BOOLEAN, *PBOOLEAN, KIRQL, *PKIRQL;
typedef const unsigned char *PCUCHAR;
typedef short SHORT, *PSHORT, CSHORT, INT16, *PINT16;
typedef unsigned short USHORT, *PUSHORT, UINT16, *PUINT16, WORD, WCHAR, *PWCHAR, *PWCH, *PWSTR, *LPWSTR;
typedef const WCHAR *PCWCH, *PCWSTR, *LPCWSTR;
typedef int INT, *PINT, INT32, *PINT32, LONG32, *PLONG32;
typedef unsigned UINT, *PUINT, UINT32, *PUINT32, ULONG32, *PULONG32, DWORD32;
/* Overloads and intrinsics tell a long from an int. */
#ifdef _MSC_VER
typedef long LONG;
typedef unsigned long ULONG;
#else
typedef int LONG;
typedef unsigned ULONG;
#endif
typedef LONG *PLONG, NTSTATUS, *PNTSTATUS;
typedef ULONG *PULONG, DWORD, *PDWORD, LOGICAL;
typedef long long LONGLONG, *PLONGLONG, LONG64, *PLONG64, INT64, *PINT64, LONG_PTR, *PLONG_PTR, INT_PTR, SSIZE_T;
typedef unsigned long long ULONGLONG, *PULONGLONG, ULONG64, *PULONG64, UINT64, *PUINT64, DWORD64;
typedef unsigned long long ULONG_PTR, *PULONG_PTR, UINT_PTR, DWORD_PTR, KAFFINITY, *PKAFFINITY;
typedef size_t SIZE_T, *PSIZE_T;
typedef short *PCSHORT;
typedef ULONG CLONG, *PCLONG, FLONG, *PLOGICAL, *LPDWORD, LCID;
typedef USHORT *PWORD, LANGID;
typedef ULONGLONG DWORDLONG, *PDWORDLONG, *PDWORD64;
typedef LONG_PTR *PINT_PTR, *PSSIZE_T;
typedef ULONG_PTR *PUINT_PTR, *PDWORD_PTR;
typedef const USHORT *PCUSHORT;
typedef const ULONG *PCULONG;
typedef const void *LPCVOID;
typedef signed char SCHAR, *PSCHAR;
typedef LONG HRESULT;

#ifdef UNICODE
typedef WCHAR TCHAR;
#else
typedef CHAR TCHAR;
#endif
typedef TCHAR *PTCHAR, *PTSTR, *LPTSTR;
typedef const TCHAR *PCTSTR, *LPCTSTR;

#define MAXCHAR 0x7F
#define MAXUCHAR 0xFF
#define MAXSHORT 0x7FFF
#define MAXUSHORT 0xFFFF
#define MAXLONG 0x7FFFFFFF
#define MAXULONG 0xFFFFFFFFu
#define MAXUINT 0xFFFFFFFFu
#define MAXUINT16 0xFFFF
#define MAXUINT32 0xFFFFFFFFu
#define MAXLONGLONG 0x7FFFFFFFFFFFFFFFll
#define MAXULONGLONG (~0ull)
#define MAXULONG64 (~0ull)
#define MAXUINT64 (~0ull)
#define MAXULONG_PTR (~0ull)
#define MINCHAR 0x80
#define MINSHORT 0x8000
#define MINLONG 0x80000000
#define MAXBYTE 0xFF
#define MAXWORD 0xFFFF
#define MAXDWORD 0xFFFFFFFFu
#define MAXUINT8 0xFF
#define MAXINT8 0x7F
#define MAXINT16 0x7FFF
#define MAXINT32 0x7FFFFFFF
#define MAXINT 0x7FFFFFFF
#define MAXULONG32 0xFFFFFFFFu
#define MAXINT64 MAXLONGLONG
#define MAXLONG64 MAXLONGLONG
#define MAXLONG_PTR MAXLONGLONG
#define MAXUINT_PTR (~0ull)
#define MAXSIZE_T (~0ull)
#define UNICODE_STRING_MAX_BYTES ((USHORT)65534)
#define UNICODE_STRING_MAX_CHARS 32767
#define ANSI_NULL ((CHAR)0)
#define UNICODE_NULL ((WCHAR)0)

typedef union _LARGE_INTEGER {
    struct {
        ULONG LowPart;
        LONG HighPart;
    };
    struct {
        ULONG LowPart;
        LONG HighPart;
    } u;
    LONGLONG QuadPart;
} LARGE_INTEGER, *PLARGE_INTEGER;

typedef union _ULARGE_INTEGER {
    struct {
        ULONG LowPart;
        ULONG HighPart;
    };
    struct {
        ULONG LowPart;
        ULONG HighPart;
    } u;
    ULONGLONG QuadPart;
} ULARGE_INTEGER, *PULARGE_INTEGER;

typedef LARGE_INTEGER PHYSICAL_ADDRESS, *PPHYSICAL_ADDRESS;

typedef struct _LIST_ENTRY {
    struct _LIST_ENTRY *Flink;
    struct _LIST_ENTRY *Blink;
} LIST_ENTRY, *PLIST_ENTRY;

#define RTL_STATIC_LIST_HEAD(name) LIST_ENTRY name = {&name, &name}

typedef struct _SINGLE_LIST_ENTRY {
    struct _SINGLE_LIST_ENTRY *Next;
} SINGLE_LIST_ENTRY, *PSINGLE_LIST_ENTRY;

typedef struct _STRING {
    USHORT Length;
    USHORT MaximumLength;
    PCHAR Buffer;
} STRING, *PSTRING;

typedef struct _UNICODE_STRING {
    USHORT Length;
    USHORT MaximumLength;
    PWCH Buffer;
} UNICODE_STRING, *PUNICODE_STRING;

typedef STRING ANSI_STRING, *PANSI_STRING;
typedef const STRING *PCANSI_STRING;
typedef const UNICODE_STRING *PCUNICODE_STRING;
#ifdef __cplusplus
#define NDC_WRITABLE(text) ((decltype(ndc_writable(text)))(text))
extern "C++" {
PCHAR ndc_writable(PCSTR text);
PWCH ndc_writable(PCWSTR text);
}
#else
#define NDC_WRITABLE(text) ((void *)(text))
#endif
#define RTL_CONSTANT_STRING(text) \
    { \
        sizeof(text) - sizeof((text)[0]), sizeof(text), NDC_WRITABLE(text) \
    }
#define DECLARE_CONST_UNICODE_STRING(name, text) const UNICODE_STRING name = RTL_CONSTANT_STRING(text)
#define DECLARE_UNICODE_STRING_SIZE(name, size) \
    WCHAR name##_buffer[size]; \
    UNICODE_STRING name = {0, (size) * sizeof(WCHAR), name##_buffer}

typedef struct _GUID {
    ULONG Data1;
    USHORT Data2;
    USHORT Data3;
    UCHAR Data4[8];
} GUID, *PGUID;

typedef GUID *LPGUID;
typedef const GUID *LPCGUID;
#ifdef __cplusplus
typedef const GUID &REFGUID;
#define DEFINE_GUID(name, a, b, c, ...) EXTERN_C const GUID DECLSPEC_SELECTANY name = {a, b, c, {__VA_ARGS__}}
#define IsEqualGUID(left, right) (memcmp(&(left), &(right), sizeof(GUID)) == 0)
extern "C++" {
inline bool operator==(REFGUID left, REFGUID right)
{
    return IsEqualGUID(left, right);
}

inline bool operator!=(REFGUID left, REFGUID right)
{
    return !IsEqualGUID(left, right);
}
}
#else
typedef const GUID *REFGUID;
#define DEFINE_GUID(name, a, b, c, ...) const GUID DECLSPEC_SELECTANY name = {a, b, c, {__VA_ARGS__}}
#define IsEqualGUID(left, right) (memcmp(left, right, sizeof(GUID)) == 0)
#endif
#define InlineIsEqualGUID IsEqualGUID

typedef struct _PROCESSOR_NUMBER {
    USHORT Group;
    UCHAR Number;
    UCHAR Reserved;
} PROCESSOR_NUMBER, *PPROCESSOR_NUMBER;

typedef struct _GROUP_AFFINITY {
    KAFFINITY Mask;
    USHORT Group;
    USHORT Reserved[3];
} GROUP_AFFINITY, *PGROUP_AFFINITY;

#define NT_SUCCESS(status) ((NTSTATUS)(status) >= 0)
#define NT_INFORMATION(status) ((ULONG)(status) >> 30 == 1)
#define NT_WARNING(status) ((ULONG)(status) >> 30 == 2)
#define NT_ERROR(status) ((ULONG)(status) >> 30 == 3)

#define C_ASSERT(condition) NDC_STATIC_ASSERT(condition, #condition)
#define FIELD_OFFSET(type, field) ((LONG)offsetof(type, field))
#define UFIELD_OFFSET(type, field) ((ULONG)offsetof(type, field))
#define RTL_FIELD_SIZE(type, field) (sizeof(((type *)0)->field))
#define RTL_SIZEOF_THROUGH_FIELD(type, field) (offsetof(type, field) + RTL_FIELD_SIZE(type, field))
#define RTL_CONTAINS_FIELD(object, size, field) \
    ((PCHAR) & (object)->field + sizeof((object)->field) <= (PCHAR)(object) + (size))
#define RTL_NUMBER_OF(array) (sizeof(array) / sizeof((array)[0]))
#define RTL_BITS_OF(type) (sizeof(type) * 8)
#define ARRAYSIZE RTL_NUMBER_OF
#define RTL_NUMBER_OF_V1 RTL_NUMBER_OF
#define RTL_NUMBER_OF_V2 RTL_NUMBER_OF
#define _ARRAYSIZE RTL_NUMBER_OF
#define RTL_FIELD_TYPE(type, field) (((type *)0)->field)
#define RTL_NUMBER_OF_FIELD(type, field) RTL_NUMBER_OF(RTL_FIELD_TYPE(type, field))
#define RTL_BITS_OF_FIELD(type, field) (RTL_FIELD_SIZE(type, field) * 8)
#define DECLARE_HANDLE(name) \
    typedef struct name##__ { \
        int unused; \
    } * name
#ifndef _countof
#define _countof RTL_NUMBER_OF
#endif
#define TYPE_ALIGNMENT(type) __alignof__(type)
#define CONTAINING_RECORD(address, type, field) ((type *)((PCHAR)(address)-offsetof(type, field)))
#define ARGUMENT_PRESENT(pointer) ((ULONG_PTR)(pointer) != 0)
#define UNREFERENCED_PARAMETER(name) ((void)(name))
#define DBG_UNREFERENCED_PARAMETER UNREFERENCED_PARAMETER
#define DBG_UNREFERENCED_LOCAL_VARIABLE UNREFERENCED_PARAMETER
#define PtrToUlong(pointer) ((ULONG)(ULONG_PTR)(pointer))
#define PtrToLong(pointer) ((LONG)(LONG_PTR)(pointer))
#define PtrToUshort(pointer) ((USHORT)(ULONG_PTR)(pointer))
#define ULongToPtr(value) ((PVOID)(ULONG_PTR)(ULONG)(value))
#define PtrToUint PtrToUlong
#define UlongToPtr ULongToPtr
#define UIntToPtr ULongToPtr
#define PtrToInt(pointer) ((INT)(INT_PTR)(pointer))
#define IntToPtr(value) ((PVOID)(INT_PTR)(INT)(value))
#define LongToPtr IntToPtr
#define UintToPtr ULongToPtr
#define HandleToULong PtrToUlong
#define HandleToUlong PtrToUlong
#define HandleToLong PtrToLong
#define ULongToHandle ULongToPtr
#define UlongToHandle ULongToPtr
#define LongToHandle IntToPtr
#define Int64ShllMod32(value, count) ((ULONGLONG)(value) << (count))
#define Int64ShraMod32(value, count) ((LONGLONG)(value) >> (count))
#define Int64ShrlMod32(value, count) ((ULONGLONG)(value) >> (count))
#define Int32x32To64(left, right) ((LONGLONG)(LONG)(left) * (LONG)(right))
#define UInt32x32To64(left, right) ((ULONGLONG)(ULONG)(left) * (ULONG)(right))

#ifndef min
#define min(left, right) ((left) < (right) ? (left) : (right))
#define max(left, right) ((left) > (right) ? (left) : (right))
#endif
