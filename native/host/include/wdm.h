/* The part of the kernel's interface that miniports use. */
#pragma once

#include "ntdef.h"
#include "ntstatus.h"

#include "kernel/debug.h"
#include "kernel/interlocked.h"
#include "kernel/lists.h"
#include "kernel/strings.h"
#include "kernel/scheduling.h"
#include "kernel/synchronization.h"
#include "kernel/memory.h"
#include "kernel/hardware.h"
#include "kernel/io.h"
#include "kernel/sites.h"
