/* What the stubs of patched instructions ask for. */
#include "nh_loader.h"

#define DIRECTION_FLAG 0x400
/* A stub's address for a port that is named by dx. */
#define PORT_IN_DX 0x10000

/* Offsets from gs. */
#define OLD_PROCESSOR_NUMBER 0x184
#define CURRENT_THREAD 0x188
#define PROCESSOR_INDEX 0x1A4

#define BREAKPOINT 0x03
#define FAST_FAIL 0x29
#define ASSERTION 0x2C
#define SECURITY_CHECK_FAILURE 0x139

/* An instruction that has once reached a register may reach ordinary memory the next time. */
static void read_memory(uint64_t address, uint8_t *to, uint32_t width)
{
    if (nh_is_register(address)) {
        for (uint32_t at = 0; at < width; at += 8) {
            uint64_t value = ndc_host_read_register(address + at, min(width, 8));

            memcpy(to + at, &value, sizeof value);
        }
    } else if (nh_is_shared_data(address)) {
        nh_read_shared_data(address, to, width);
    } else {
        memcpy(to, (void *)address, width);
    }
}

static void write_memory(uint64_t address, const uint8_t *from, uint32_t width)
{
    if (!nh_is_register(address)) {
        memcpy((void *)address, from, width);
        return;
    }
    for (uint32_t at = 0; at < width; at += 8) {
        uint64_t value;

        memcpy(&value, from + at, sizeof value);
        ndc_host_write_register(address + at, min(width, 8), width < 8 ? value & ((1ull << 8 * width) - 1) : value);
    }
}

static uint64_t read_processor_block(uint64_t offset)
{
    if (offset == CURRENT_THREAD)
        return (uintptr_t)KeGetCurrentThread();
    if (offset != OLD_PROCESSOR_NUMBER && offset != PROCESSOR_INDEX)
        nh_limit("%s: reads gs:[0x%X], a part of the processor's block that the NDIS host lacks", nh_site(),
                 (unsigned)offset);
    return nh.processor;
}

static void serve_string(nh_frame *frame)
{
    nh_service service = frame->service;
    int64_t step = frame->flags & DIRECTION_FLAG ? -frame->width : frame->width;
    USHORT port = (USHORT)frame->rdx;

    for (uint64_t left = frame->repeated ? frame->rcx : 1; left > 0; left--) {
        frame->value = service == SERVE_STOS  ? frame->rax
                       : service == SERVE_INS ? ndc_host_read_port(port, frame->width)
                                              : 0;
        if (service == SERVE_MOVS || service == SERVE_OUTS) {
            read_memory(frame->rsi, frame->bytes, frame->width);
            frame->rsi += (uint64_t)step;
        }
        if (service == SERVE_OUTS) {
            ndc_host_write_port(port, frame->width, (ULONG)frame->value);
        } else {
            write_memory(frame->rdi, frame->bytes, frame->width);
            frame->rdi += (uint64_t)step;
        }
    }
    if (frame->repeated)
        frame->rcx = 0;
}

static void serve_port(nh_frame *frame)
{
    USHORT port = (USHORT)(frame->address == PORT_IN_DX ? frame->rdx : frame->address);
    uint64_t mask = (1ull << 8 * frame->width) - 1;

    if (frame->service == SERVE_OUT)
        ndc_host_write_port(port, frame->width, (ULONG)(frame->rax & mask));
    else /* Only a write of all 32 bits clears the rest. */
        frame->rax = (frame->width == 4 ? 0 : frame->rax & ~mask) | (ndc_host_read_port(port, frame->width) & mask);
}

static void serve_interrupt(const nh_frame *frame)
{
    switch (frame->address) {
    case FAST_FAIL:
        nh_fatal(RULE_BUG_CHECK, "%s: bug check 0x%08X, from a fast fail with code %u", nh_site(),
                 SECURITY_CHECK_FAILURE, (unsigned)frame->rcx);
    case ASSERTION:
        nh_fatal(RULE_ASSERT, "%s: assertion failed", nh_site());
    case BREAKPOINT:
        DbgBreakPoint();
        break;
    default:
        nh_limit("%s: raises interrupt 0x%X, which the NDIS host does not serve", nh_site(), (unsigned)frame->address);
    }
}

static void NTAPI on_service(nh_frame *frame)
{
    nh.site = (const char *)nh.image + frame->site;
    switch ((nh_service)frame->service) {
    case SERVE_READ:
        read_memory(frame->address, frame->bytes, frame->width);
        break;
    case SERVE_WRITE:
        write_memory(frame->address, frame->bytes, frame->width);
        break;
    case SERVE_READ_PROCESSOR_BLOCK:
        frame->value = read_processor_block(frame->address);
        break;
    case SERVE_GET_IRQL:
        frame->value = nh.irql;
        break;
    case SERVE_SET_IRQL:
        nh.irql = frame->value & HIGH_LEVEL;
        break;
    case SERVE_IN:
    case SERVE_OUT:
        serve_port(frame);
        break;
    case SERVE_INS:
    case SERVE_OUTS:
    case SERVE_MOVS:
    case SERVE_STOS:
        serve_string(frame);
        break;
    case SERVE_INTERRUPT:
        serve_interrupt(frame);
        break;
    case SERVE_LIMIT:
        nh_limit("%s: %s", nh_site(), (const char *)frame->address);
    }
}

nh_gate_handler *const nh_on_service = on_service;
