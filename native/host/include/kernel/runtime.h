/* The part of the kernel's C runtime that a C library lacks, or has for other widths. */
#pragma once

#ifndef _MSC_VER
size_t NTAPI ndc_wcslen(PCWSTR text);
size_t NTAPI ndc_wcsnlen(PCWSTR text, size_t room);
int NTAPI ndc_wcscmp(PCWSTR left, PCWSTR right);
int NTAPI ndc_wcsncmp(PCWSTR left, PCWSTR right, size_t count);
int NTAPI ndc__wcsicmp(PCWSTR left, PCWSTR right);
int NTAPI ndc__wcsnicmp(PCWSTR left, PCWSTR right, size_t count);
PWSTR NTAPI ndc_wcscpy(PWSTR to, PCWSTR from);
PWSTR NTAPI ndc_wcsncpy(PWSTR to, PCWSTR from, size_t count);
PWSTR NTAPI ndc_wcscat(PWSTR to, PCWSTR from);
PWSTR NTAPI ndc_wcschr(PCWSTR text, WCHAR unit);
PWSTR NTAPI ndc_wcsrchr(PCWSTR text, WCHAR unit);
PWSTR NTAPI ndc_wcsstr(PCWSTR text, PCWSTR part);
int NTAPI ndc__stricmp(PCSTR left, PCSTR right);
int NTAPI ndc__strnicmp(PCSTR left, PCSTR right, size_t count);
int NTAPI ndc_swprintf(PWSTR to, PCWSTR format, ...);
int NTAPI ndc__snprintf(PSTR to, size_t room, PCSTR format, ...);
int NTAPI ndc__snwprintf(PWSTR to, size_t room, PCWSTR format, ...);
int NTAPI ndc__vsnprintf(PSTR to, size_t room, PCSTR format, ndc_va_list arguments);
int NTAPI ndc__vsnwprintf(PWSTR to, size_t room, PCWSTR format, ndc_va_list arguments);

/* Outside Windows the C library's wide characters have 32 bits, so no call may reach its functions of these names. */
#ifndef _WIN32
#define wcslen ndc_wcslen
#define wcsnlen ndc_wcsnlen
#define wcscmp ndc_wcscmp
#define wcsncmp ndc_wcsncmp
#define _wcsicmp ndc__wcsicmp
#define _wcsnicmp ndc__wcsnicmp
#define wcscpy ndc_wcscpy
#define wcsncpy ndc_wcsncpy
#define wcscat ndc_wcscat
#define wcschr ndc_wcschr
#define wcsrchr ndc_wcsrchr
#define wcsstr ndc_wcsstr
#define _stricmp ndc__stricmp
#define _strnicmp ndc__strnicmp
#define swprintf ndc_swprintf
#define _snprintf ndc__snprintf
#define _snwprintf ndc__snwprintf
#define _vsnprintf ndc__vsnprintf
#define _vsnwprintf ndc__vsnwprintf
#endif
#endif
