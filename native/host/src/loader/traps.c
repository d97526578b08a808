/*
 * The first time that an instruction traps, the patcher replaces it with a jump to a stub. That is done outside the
 * signal handler, where anything may be called.
 */
#include "nh_loader.h"

#include <stdio.h>

uintptr_t nh_trap_instruction;
static uintptr_t trap_address;
/* The patcher has found it to be a crash, and it is run again in order to be one. */
static uintptr_t crashing;
static nh_patcher *patch;

static bool in_image(uintptr_t address)
{
    return nh_within((void *)address, nh.image, nh.image_size);
}

/* It becomes part of what the driver printed. The driver's own code was running, so no lock of stdio is held. */
static void tell_place(uintptr_t instruction)
{
    fprintf(stderr, "the instruction that crashed is at %s\n", nh_place((const char *)instruction));
}

static uintptr_t claim(uintptr_t instruction, uintptr_t address)
{
    bool is_ours = nh_absent_import(address) || nh_is_register(address) || (nh_in_model && !nh.dead);

    if (instruction == crashing || (in_image(instruction) && in_image(address))) {
        tell_place(instruction);
        return END_OF_PROCESS;
    }
    if (!is_ours && !in_image(instruction))
        return 0;
    nh_trap_instruction = instruction;
    trap_address = address;
    return (uintptr_t)nh_trap_gate;
}

static void call_patcher(void *argument)
{
    nh_frame *frame = argument;
    uintptr_t next = patch(frame->return_address, nh_is_register(trap_address) || nh_is_shared_data(trap_address));

    if (next)
        frame->return_address = next;
    else
        crashing = frame->return_address;
}

static void NTAPI on_trap(nh_frame *frame)
{
    const char *absent = nh_absent_import(trap_address);

    /* As with stray DMA, either the model or what the driver gave it may be wrong. */
    if (nh_in_model)
        nh_limit("the device model crashed; the driver's latest call or access was at %s", nh_site());
    if (absent && trap_address == frame->return_address)
        ndc_host_missing(absent);
    if (absent)
        nh_limit("the driver used %s, which the NDIS host lacks", absent);
    if (!in_image(frame->return_address))
        nh_limit("%s: passes registers to a function that takes memory, where the device model cannot see the access",
                 nh_site());
    nh_on_first_stack(call_patcher, frame);
}

nh_gate_handler *const nh_on_trap = on_trap;

bool nh_serve_traps(nh_patcher *patcher)
{
    patch = patcher;
    return nh_catch_traps(claim);
}
