#pragma once

#include "ndc_crt.h"

NDC_CRT void *memchr(const void *data, int byte, size_t length);
NDC_CRT int memcmp(const void *left, const void *right, size_t length);
NDC_CRT void *memcpy(void *to, const void *from, size_t length);
NDC_CRT void *memmove(void *to, const void *from, size_t length);
NDC_CRT void *memset(void *to, int byte, size_t length);
NDC_CRT errno_t memcpy_s(void *to, size_t room, const void *from, size_t length);
NDC_CRT errno_t memmove_s(void *to, size_t room, const void *from, size_t length);

NDC_CRT size_t strlen(const char *text);
NDC_CRT size_t strnlen(const char *text, size_t most);
NDC_CRT int strcmp(const char *left, const char *right);
NDC_CRT int strncmp(const char *left, const char *right, size_t most);
NDC_CRT int _stricmp(const char *left, const char *right);
NDC_CRT int _strnicmp(const char *left, const char *right, size_t most);
NDC_CRT char *strcpy(char *to, const char *from);
NDC_CRT char *strncpy(char *to, const char *from, size_t most);
NDC_CRT char *strcat(char *to, const char *from);
NDC_CRT char *strncat(char *to, const char *from, size_t most);
NDC_CRT char *strchr(const char *text, int character);
NDC_CRT char *strrchr(const char *text, int character);
NDC_CRT char *strstr(const char *text, const char *part);
NDC_CRT size_t strspn(const char *text, const char *characters);
NDC_CRT char *_strlwr(char *text);
NDC_CRT char *_strupr(char *text);
NDC_CRT errno_t strcpy_s(char *to, size_t room, const char *from);
NDC_CRT errno_t strncpy_s(char *to, size_t room, const char *from, size_t most);
NDC_CRT errno_t strcat_s(char *to, size_t room, const char *from);
NDC_CRT char *strtok_s(char *text, const char *separators, char **context);

NDC_CRT size_t wcslen(const wchar_t *text);
NDC_CRT size_t wcsnlen(const wchar_t *text, size_t most);
NDC_CRT int wcscmp(const wchar_t *left, const wchar_t *right);
NDC_CRT int wcsncmp(const wchar_t *left, const wchar_t *right, size_t most);
NDC_CRT int _wcsicmp(const wchar_t *left, const wchar_t *right);
NDC_CRT int _wcsnicmp(const wchar_t *left, const wchar_t *right, size_t most);
NDC_CRT wchar_t *wcscpy(wchar_t *to, const wchar_t *from);
NDC_CRT wchar_t *wcsncpy(wchar_t *to, const wchar_t *from, size_t most);
NDC_CRT wchar_t *wcscat(wchar_t *to, const wchar_t *from);
NDC_CRT wchar_t *wcsncat(wchar_t *to, const wchar_t *from, size_t most);
NDC_CRT wchar_t *wcschr(const wchar_t *text, wchar_t character);
NDC_CRT wchar_t *wcsrchr(const wchar_t *text, wchar_t character);
NDC_CRT wchar_t *wcsstr(const wchar_t *text, const wchar_t *part);
NDC_CRT wchar_t *_wcslwr(wchar_t *text);
NDC_CRT wchar_t *_wcsupr(wchar_t *text);
NDC_CRT errno_t wcscpy_s(wchar_t *to, size_t room, const wchar_t *from);
NDC_CRT errno_t wcsncpy_s(wchar_t *to, size_t room, const wchar_t *from, size_t most);
NDC_CRT errno_t wcscat_s(wchar_t *to, size_t room, const wchar_t *from);
