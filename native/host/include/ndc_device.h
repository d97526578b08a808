/*
 * A device model stands for the hardware behind a miniport: one PCI function with registers, DMA and interrupts.
 * Define the pointer `ndc_device` in a C file, and name the file, its folder or a library built from it in --device:
 *
 *     static const ndc_device_model model = {.vendor_id = ..., .bar_length = {0x1000}, .read = ..., ...};
 *     const ndc_device_model *const ndc_device = &model;
 *
 * There is one device at a time, so its state can be static; the host puts static data back as it was loaded before
 * each power_on. Nothing here needs ndis.h, and a library needs no link with the host.
 */
#pragma once

#include "ndc_link.h"

#ifdef __cplusplus
extern "C" {
#endif

#define NDC_BAR_COUNT 6
#define NDC_CONFIG_SPACE_LENGTH 4096

struct ndc_device_model {
    uint16_t vendor_id;
    uint16_t device_id;
    /* The length of each base address register's range; 0 for one that is not in use. */
    uint32_t bar_length[NDC_BAR_COUNT];
    /* Bit n is set if range n holds I/O ports and not memory. */
    uint32_t port_bars;
    /* MSI-X messages, at most 256. With none, the device has a line interrupt. */
    uint32_t message_count;

    /* Before MiniportInitializeEx: take on the state after power-on. */
    void (*power_on)(void);
    /* The driver accesses a register of 1, 2, 4 or 8 bytes. */
    uint64_t (*read)(uint32_t bar, uint32_t offset, uint32_t width);
    void (*write)(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value);
    /* A frame from the wire, without its checksum trailer; any length from 0 is possible. */
    void (*receive)(const uint8_t *frame, uint32_t length);
    /* The time given to ndc_device_set_alarm has come. Optional. */
    void (*alarm)(void);
    /* The adapter is gone, halted or not: free what power_on allocated. Optional. */
    void (*power_off)(void);
};

/* The host sets this pointer before it calls the model. Use the functions below. Later releases may append members. */
typedef struct ndc_device_services {
    size_t size;
    void (*dma_read)(uint64_t address, void *data, uint32_t length);
    void (*dma_write)(uint64_t address, const void *data, uint32_t length);
    void (*interrupt)(uint32_t entry);
    uint64_t (*clock)(void);
    void (*set_alarm)(uint64_t microseconds);
    void (*cancel_alarm)(void);
    uint8_t *(*config_space)(void);
    void (*on_link)(void (*handler)(int up));
    void (*on_power)(void (*handler)(uint32_t state));
} ndc_device_services;

#ifdef _WIN32
NDC_DEVICE_EXPORT __declspec(selectany) const ndc_device_services *ndc_device_host = 0;
#else
NDC_DEVICE_EXPORT __attribute__((weak)) const ndc_device_services *ndc_device_host = 0;
#endif

/* DMA, at a physical address that the host gave the driver. Any other address ends the vector as a limit. */
static inline void ndc_device_dma_read(uint64_t address, void *data, uint32_t length)
{
    ndc_device_host->dma_read(address, data, length);
}

static inline void ndc_device_dma_write(uint64_t address, const void *data, uint32_t length)
{
    ndc_device_host->dma_write(address, data, length);
}

/*
 * Signals an entry of the MSI-X table, or the line if the driver uses no messages. It is an edge: the driver's ISR
 * runs once, after the driver has returned or when it waits. Masking is up to the model.
 */
static inline void ndc_device_interrupt(uint32_t entry)
{
    ndc_device_host->interrupt(entry);
}

/* Virtual microseconds since the adapter was opened. */
static inline uint64_t ndc_device_clock(void)
{
    return ndc_device_host->clock();
}

/* There is one alarm. Setting it, to a delay from now, replaces the earlier setting. */
static inline void ndc_device_set_alarm(uint64_t microseconds)
{
    ndc_device_host->set_alarm(microseconds);
}

static inline void ndc_device_cancel_alarm(void)
{
    ndc_device_host->cancel_alarm();
}

/* The PCI configuration space, with its header filled in. power_on may add to it, and the driver may write to it. */
static inline uint8_t *ndc_device_config_space(void)
{
    return ndc_device_host->config_space();
}

/*
 * For power_on. A model that gives a handler has a link, which starts up. The handler is called when the cable is
 * pulled (0) or plugged in (1), also at low power.
 */
static inline void ndc_device_on_link(void (*handler)(int up))
{
    if (ndc_device_host->size > offsetof(ndc_device_services, on_link))
        ndc_device_host->on_link(handler);
}

/*
 * For power_on. The handler is called when the bus changes the device's power state, 0 to 3 for D0 to D3: after the
 * miniport has gone down, and before it comes up. A device that loses its registers at low power forgets them here.
 */
static inline void ndc_device_on_power(void (*handler)(uint32_t state))
{
    if (ndc_device_host->size > offsetof(ndc_device_services, on_power))
        ndc_device_host->on_power(handler);
}

#ifdef __cplusplus
}
#endif
