/*
 * What a built driver needs around it: its address space, its imports, and the instructions that user mode may not run.
 * It builds on the kernel and the device, and only the host for built drivers has it.
 *
 * src/targets/sys reads the image and decodes its instructions, and calls the ndc_loader_ functions.
 */
#pragma once

#include "../device/nh_device.h"
#include "system.h"

/* arena.c */
extern PDRIVER_INITIALIZE nh_image_entry;

/* thunks.c */
#define IMPORT_ROOM 0x200000
/* `room` is IMPORT_ROOM bytes of reserved addresses. */
bool nh_prepare_imports(uint8_t *room);
/* The name of the import that the host lacks and that this address stands for; null for any other address. */
const char *nh_absent_import(uintptr_t address);

/* gate.c */
/* What a stub asks for. src/targets/sys/services.ts has the same order. */
typedef enum nh_service {
    SERVE_READ,
    SERVE_WRITE,
    SERVE_READ_PROCESSOR_BLOCK,
    SERVE_GET_IRQL,
    SERVE_SET_IRQL,
    SERVE_IN,
    SERVE_OUT,
    SERVE_INS,
    SERVE_OUTS,
    SERVE_MOVS,
    SERVE_STOS,
    SERVE_INTERRUPT,
    SERVE_LIMIT,
} nh_service;

/* The driver's registers as a gate saves them, and above those what the stub has put on the stack. */
typedef struct nh_frame {
    uint8_t xmm[6][16];
    uint64_t r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax, flags;
    uintptr_t return_address;
    union {
        uint64_t value;
        uint8_t bytes[16];
    };
    uint64_t address;
    uint32_t site; /* from the start of the image */
    uint8_t service;
    uint8_t width;
    uint8_t repeated;
} nh_frame;

typedef void NTAPI nh_gate_handler(nh_frame *frame);
/* Stubs call this, and it calls nh_on_service. */
void nh_service_gate(void);
/* A trap goes on here. It calls nh_on_trap, with nh_trap_instruction as the return address and no stub's part. */
void nh_trap_gate(void);

/* services.c */
extern nh_gate_handler *const nh_on_service;

/* traps.c */
extern nh_gate_handler *const nh_on_trap;
extern uintptr_t nh_trap_instruction;
/* Returns where to go on in place of the instruction, or 0 if it is the driver's crash. */
typedef uintptr_t nh_patcher(uintptr_t instruction, uint32_t reached_device);
bool nh_serve_traps(nh_patcher *patcher);

/* shared_data.c */
bool nh_is_shared_data(uint64_t address);
void nh_read_shared_data(uint64_t address, void *to, uint32_t width);
