/* Source annotations, which mean nothing to this compiler. */
#pragma once

#include "compiler/msvc.h"
#include "compiler/sal1.h"
#include "compiler/sal2.h"
