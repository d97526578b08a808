/* The C example's filter engine, so that this folder alone is a device model. */
#include "../../example/filter.c"
#include "../../example/frame.c"
