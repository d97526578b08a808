/* The host has one stack, and so one thread. */
#include "nh_kernel.h"

void nh_on_first_stack(void (*function)(void *), void *argument)
{
    function(argument);
}

PVOID NTAPI KeGetCurrentThread(VOID)
{
    return &nh;
}
