/* The PCI function that a device model stands for: registers, DMA and interrupts. It builds on the kernel. */
#pragma once

#include "../kernel/nh_kernel.h"

#include <ndc_device.h>
#include <ndis.h>

/* function.c */
#define ETHERNET_CONTROLLER_CLASS 0x02
extern const ndc_device_model *nh_device; /* null for a software miniport */
void nh_require_device(const char *function);
PCM_RESOURCE_LIST nh_resources(void);
/* The same as the bus sees them, where each MSI-X message is counted. */
PCM_RESOURCE_LIST nh_raw_resources(void);
void nh_describe_resources(void);
uint8_t *nh_config_space(void);
void nh_power_on(void);
void nh_power_off(void);

/* What a device in another process has beyond a model. It keeps its own configuration space, and works by itself. */
typedef struct nh_bridge_table {
    const ndc_device_model *model;
    void (*read_config)(ULONG offset, uint8_t *to, ULONG length);
    void (*write_config)(ULONG offset, const uint8_t *from, ULONG length);
    /* Switches between messages and the line. */
    void (*use_messages)(bool wanted);
    bool (*catch_up)(void);
    void (*glance)(void);
} nh_bridge_table;
extern const nh_bridge_table *nh_bridge; /* null for a model */
/* Waits for such a device to do what it has been given, and says whether there was anything. */
bool nh_await_device(void);
/* Takes the interrupts that it has raised at once. That is quick, and proves nothing if there are none. */
void nh_glance_at_device(void);
/* Passes on a member that the host has changed in nh_config_space. */
void nh_config_changed(const void *member, ULONG length);
void nh_use_messages(bool wanted);

/* bus.c */
void nh_answer_pnp(PIRP irp);

/* requirements.c */
extern ULONG nh_message_count; /* of those that were granted; 0 for a line */
KAFFINITY nh_affinity_of(ULONG message);
/* In pool memory, since the driver may free it. Without a device it lists nothing. */
PIO_RESOURCE_REQUIREMENTS_LIST nh_new_requirements(void);
void nh_grant(const IO_RESOURCE_REQUIREMENTS_LIST *wanted);

/* separate.c */
extern bool nh_in_model;
#define IN_MODEL(call) (nh_in_model = true, call, nh_in_model = false)
const ndc_device_model *nh_wrap_model(const ndc_device_model *separate);

/* services.c */
extern const ndc_device_services nh_device_services;
bool nh_device_has_link(void);
void nh_set_device_link(bool up);
/* 0 to 3, for D0 to D3. */
void nh_set_device_power(uint32_t state);

/* registers.c */
#define MOST_MAPPINGS 16
#define MAPPING_ROOM 0x20000000ull
#define REGISTER_WINDOW_LENGTH (MOST_MAPPINGS * MAPPING_ROOM)
extern uint8_t *nh_register_window; /* null unless the driver is a built one */

static inline bool nh_is_register(uint64_t address)
{
    return nh_register_window && nh_within((void *)address, nh_register_window, REGISTER_WINDOW_LENGTH);
}

uint64_t nh_bar_address(uint32_t bar);
void nh_check_mappings(void);

/* interrupt.c */
#define MAX_MESSAGES 256
void nh_signal_interrupt(uint32_t entry);
/* For a line that is a level. Returns whether the ISR has run since the last call. */
bool nh_set_line(bool raised);
bool nh_deliver_interrupt(void);
/* MaxNblsToIndicate; 0 for no limit. */
extern ULONG nh_throttle;
/* What has been indicated since the latest interrupt DPC or poll began. */
extern ULONG nh_lists_in_dpc;
void nh_check_throttle(void);

/* removal.c */
void nh_pull_device(void);
