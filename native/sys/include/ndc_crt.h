/* What the C runtime's headers share. They declare what ntoskrnl.exe exports, and a driver imports it from there. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

#ifdef __cplusplus
#define NDC_CRT extern "C"
#else
#define NDC_CRT extern
#endif

typedef unsigned short wchar_t;
typedef int errno_t;
typedef size_t rsize_t;
typedef unsigned short wint_t;
typedef long long intptr_t;
typedef unsigned long long uintptr_t;

#define __CRTDECL __cdecl
#define _TRUNCATE ((size_t)-1)
#define _CRT_WIDE_(text) L##text
#define _CRT_WIDE(text) _CRT_WIDE_(text)
#define _CRT_STRINGIZE_(text) #text
#define _CRT_STRINGIZE(text) _CRT_STRINGIZE_(text)
#define __FILEW__ _CRT_WIDE(__FILE__)
#define __FUNCTIONW__ _CRT_WIDE(__FUNCTION__)
