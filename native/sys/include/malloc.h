#pragma once

#include "intrin.h"

#define alloca _alloca
