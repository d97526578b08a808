/* Source annotations, which mean nothing to this compiler. */
#pragma once

#ifdef _MSC_VER
#include "compiler/msvc.h"
#else
#include "compiler/gnu.h"
#endif
#include "compiler/sal1.h"
#include "compiler/sal2.h"
