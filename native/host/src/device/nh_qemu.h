/* The bridge to a device of QEMU. docs/qemu.md says how it works. */
#pragma once

#include "nh_device.h"
#include "qemu_system.h"

/* qemu.c */
/* Notes that the device has been given something to do. */
void nh_qemu_stir(void);
/* Has the device do all that it would in the time to come, if it has been stirred. Says whether it had been. */
bool nh_qemu_catch_up(void);

/* qemu_machine.c */
/* After these two the machine is as at power-on, and its configuration space can be reached. */
void nh_qemu_greet(void);
void nh_qemu_reset(void);
/* The width is 1, 2, 4 or 8. */
void nh_qemu_post_read(uint64_t address, uint32_t width);
uint64_t nh_qemu_read(uint64_t address, uint32_t width);
void nh_qemu_write(uint64_t address, uint32_t width, uint64_t value);
uint32_t nh_qemu_in(uint16_t port, uint32_t width);
void nh_qemu_out(uint16_t port, uint32_t width, uint32_t value);
/* A round trip through QEMU's main loop. */
void nh_qemu_round_trip(void);
/* Returns when every timer has fired that is due within a second of the latest command. */
void nh_qemu_run_timers(void);

/* qemu_pci.c */
#define QEMU_CONFIG_WINDOW 0xE0000000u
/* What was found at the start, which holds for every open. An offset is 0 for a capability that the device lacks. */
typedef struct nh_qemu_function {
    uint8_t config[NDC_CONFIG_SPACE_LENGTH];
    uint32_t power, msi, msix;
} nh_qemu_function;
extern nh_qemu_function nh_qemu_pci;
void nh_qemu_probe(ndc_device_model *model);
void nh_qemu_enable(void);
uint32_t nh_qemu_config(uint32_t offset, uint32_t width); /* as it was at the start */
void nh_qemu_set_config(uint32_t offset, uint32_t width, uint32_t value);
void nh_qemu_read_config(ULONG offset, uint8_t *to, ULONG length);
void nh_qemu_write_config(ULONG offset, const uint8_t *from, ULONG length);

/* qemu_interrupts.c */
/* The page at which the messages are aimed. It lies below all that a driver is given. */
#define QEMU_MESSAGE_PAGE 0x0FF00000u
uint32_t nh_qemu_count_messages(void);
void nh_qemu_use_messages(bool wanted);
void nh_qemu_collect_interrupts(void);

/* qemu_memory.c */
extern nh_shared_ram nh_qemu_ram;
void nh_qemu_check_dma(void);

/* qemu_wire.c */
/* Comes once before the first open. */
void nh_qemu_prime_wire(void);
void nh_qemu_put_frame(const uint8_t *frame, uint32_t length);
/* Offers the device the frames that were put on the wire, and says whether there were any. */
bool nh_qemu_offer_frames(void);
/* The same, and returns when the device has surely taken or missed each, also of those that were offered before. */
bool nh_qemu_deliver_frames(void);
void nh_qemu_set_link(int up);
/* Leaves nothing in the cable, and plugs it in. */
void nh_qemu_clear_wire(void);
