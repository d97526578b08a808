/*
 * The part of the kernel's interface that miniports use, with the layouts of x64 Windows.
 * Where _MSC_VER is defined, the result is a driver image: it imports only what Windows exports, and has inline what
 * the WDK has inline. Elsewhere the driver is linked with the host, and calls it for those things too.
 */
#pragma once

#include "ntdef.h"
#include "ntstatus.h"

/* The host has the kernel's C runtime under a prefix, to keep it apart from the C library's. */
#ifdef _MSC_VER
#define NDC_KERNELS(name) name
#define NDC_KERNEL_DATA __declspec(dllimport) extern
#else
#define NDC_KERNELS(name) ndc_##name
#define NDC_KERNEL_DATA extern
#endif

EXTERN_C_START

#include "kernel/debug.h"
#include "kernel/interlocked.h"
#include "kernel/lists.h"
#include "kernel/runtime.h"
#include "kernel/strings.h"
#include "kernel/bitmaps.h"
#include "kernel/processors.h"
#include "kernel/scheduling.h"
#include "kernel/objects.h"
#include "kernel/security.h"
#include "kernel/threads.h"
#include "kernel/synchronization.h"
#include "kernel/locks.h"
#include "kernel/memory.h"
#include "kernel/lookaside.h"
#include "kernel/mdl.h"
#include "kernel/hardware.h"
#include "kernel/registers.h"
#include "kernel/pci.h"
#include "kernel/io.h"
#include "kernel/pnp.h"
#include "kernel/irp.h"
#include "kernel/registry.h"
#include "kernel/system.h"
#include "kernel/tracing.h"

EXTERN_C_END

#include "kernel/sites.h"
