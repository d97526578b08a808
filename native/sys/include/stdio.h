#pragma once

#include "ndc_crt.h"

#define EOF (-1)

NDC_CRT int sprintf(char *to, const char *format, ...);
NDC_CRT int vsprintf(char *to, const char *format, va_list arguments);
NDC_CRT int _snprintf(char *to, size_t most, const char *format, ...);
NDC_CRT int _vsnprintf(char *to, size_t most, const char *format, va_list arguments);
NDC_CRT int sprintf_s(char *to, size_t room, const char *format, ...);
NDC_CRT int vsprintf_s(char *to, size_t room, const char *format, va_list arguments);
NDC_CRT int _snprintf_s(char *to, size_t room, size_t most, const char *format, ...);
NDC_CRT int _vsnprintf_s(char *to, size_t room, size_t most, const char *format, va_list arguments);
NDC_CRT int sscanf_s(const char *text, const char *format, ...);

NDC_CRT int swprintf(wchar_t *to, const wchar_t *format, ...);
NDC_CRT int _snwprintf(wchar_t *to, size_t most, const wchar_t *format, ...);
NDC_CRT int _vsnwprintf(wchar_t *to, size_t most, const wchar_t *format, va_list arguments);
NDC_CRT int swprintf_s(wchar_t *to, size_t room, const wchar_t *format, ...);
NDC_CRT int vswprintf_s(wchar_t *to, size_t room, const wchar_t *format, va_list arguments);
