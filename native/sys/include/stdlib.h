#pragma once

#include <limits.h>

#include "intrin.h"

#define RAND_MAX 0x7FFF
#define __min(left, right) ((left) < (right) ? (left) : (right))
#define __max(left, right) ((left) > (right) ? (left) : (right))
#ifndef _countof
#define _countof(array) (sizeof(array) / sizeof((array)[0]))
#endif

NDC_CRT int abs(int value);
NDC_CRT long labs(long value);
NDC_CRT int atoi(const char *text);
NDC_CRT long atol(const char *text);
NDC_CRT char *_itoa(int value, char *to, int base);
NDC_CRT wchar_t *_itow(int value, wchar_t *to, int base);
NDC_CRT size_t mbstowcs(wchar_t *to, const char *from, size_t most);
NDC_CRT size_t wcstombs(char *to, const wchar_t *from, size_t most);
NDC_CRT int rand(void);
NDC_CRT void srand(unsigned seed);
NDC_CRT void qsort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *));
NDC_CRT void *bsearch(const void *key, const void *items, size_t count, size_t size,
                      int (*compare)(const void *, const void *));
