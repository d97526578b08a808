/* What is left to define when the compiler has MSVC's dialect itself, as clang has in `build --sys`. */
#pragma once

#include <excpt.h>
#include <intrin.h>
#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <string.h>

#include "windows_versions.h"

#ifndef _AMD64_
#define _AMD64_ 1
#endif
#ifndef _WIN32_WINNT
#define _WIN32_WINNT (NTDDI_VERSION >> 16)
#endif
#ifndef WINVER
#define WINVER _WIN32_WINNT
#endif

#ifndef __cplusplus
#define try __try
#define except __except
#define finally __finally
#define leave __leave
#endif
