/* DEFINE_GUID always defines its constant, so there is nothing to switch on. */
#include "ntdef.h"
