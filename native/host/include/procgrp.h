/* The library that imitates processor groups on a Windows without them. This one has them. */
#pragma once

#include "wdm.h"

#define WdmlibProcgrpInitialize() ((void)0)
