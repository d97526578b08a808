/* Source annotations, which mean nothing to this compiler. */
#pragma once

#ifdef _MSC_VER
#include "compiler/msvc.h"
#elif !defined(_WINDOWS_) /* windows.h includes this file too, and has a dialect of its own */
#include "compiler/gnu.h"
#endif
#include "compiler/sal1.h"
#include "compiler/sal2.h"
