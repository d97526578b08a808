/* A device of QEMU in the place of a device model. One QEMU serves every open of this process. */
#ifdef __linux__
#include "nh_qemu.h"

#define POWER_CONTROL 4
/* A driver that reads the same value from a register so often is waiting, and after many more it waits in vain. */
#define READS_OF_A_POLL 8
#define READS_OF_A_VAIN_POLL 4096

static bool is_present, is_asleep, is_stirred;

static struct {
    uint64_t address;
    uint32_t width;
    uint64_t value;
    unsigned count;
} latest_read;

void nh_qemu_stir(void)
{
    is_stirred = is_present;
    latest_read.count = 0;
}

static void take_stock(bool had_frames)
{
    nh_qemu_check_dma();
    if (had_frames)
        nh_check_guards_in_ram();
    if (!is_asleep)
        nh_qemu_collect_interrupts();
}

bool nh_qemu_catch_up(void)
{
    bool had_frames;

    if (!is_stirred)
        return false;
    had_frames = nh_qemu_deliver_frames();
    nh_qemu_run_timers();
    is_stirred = false;
    take_stock(had_frames);
    return true;
}

static void glance(void)
{
    if (nh_qemu_offer_frames())
        take_stock(true);
}

static bool is_port(uint32_t bar)
{
    return nh_device->port_bars >> bar & 1;
}

static uint64_t read_register(uint32_t bar, uint32_t offset, uint32_t width)
{
    uint64_t address = nh_bar_address(bar) + offset, value;
    unsigned count = address == latest_read.address && width == latest_read.width ? latest_read.count : 0;

    if (is_asleep)
        return ~0ull >> (64 - 8 * width);
    if (count == READS_OF_A_POLL)
        nh_qemu_catch_up();
    /* Or it would take minutes until the host gives up on the wait. */
    if (count > READS_OF_A_VAIN_POLL && count % READS_OF_A_VAIN_POLL != 0) {
        latest_read.count++;
        return latest_read.value;
    }
    value = is_port(bar) ? nh_qemu_in((uint16_t)address, width) : nh_qemu_read(address, width);
    nh_qemu_stir();
    latest_read = (typeof(latest_read)){address, width, value, value == latest_read.value ? count + 1 : 1};
    return value;
}

/*
 * On a bus, a write to memory space is posted and one to a port is not. But a device that exists only in a hypervisor
 * has acted by the time that any write returns, and its driver may count on that.
 */
static bool is_posted(uint32_t bar)
{
    /* QEMU, Microsoft, VMware, Google, Red Hat's two, and XenSource. */
    static const uint16_t HYPERVISORS[] = {0x1234, 0x1414, 0x15AD, 0x1AE0, 0x1AF4, 0x1B36, 0x5853};

    for (size_t i = 0; i < RTL_NUMBER_OF(HYPERVISORS); i++)
        if (nh_device->vendor_id == HYPERVISORS[i])
            return false;
    return !is_port(bar);
}

static void write_register(uint32_t bar, uint32_t offset, uint32_t width, uint64_t value)
{
    uint64_t address = nh_bar_address(bar) + offset;

    if (is_asleep)
        return;
    nh_qemu_stir();
    if (is_port(bar))
        nh_qemu_out((uint16_t)address, width, (uint32_t)value);
    else
        nh_qemu_write(address, width, value);
    if (!is_posted(bar))
        nh_qemu_finish();
}

static void receive(const uint8_t *frame, uint32_t length)
{
    if (!is_asleep)
        nh_qemu_put_frame(frame, length);
}

/* Below D0 a function answers only in its configuration space, and starts no DMA. QEMU leaves most of that undone. */
static void set_power(uint32_t state)
{
    nh_qemu_catch_up();
    nh_qemu_set_config(nh_qemu_pci.power + POWER_CONTROL, 1, state);
    is_asleep = state != 0;
    nh_qemu_stir();
}

static void power_on(void)
{
    if (!nh_qemu_ram.claim(QEMU_MESSAGE_PAGE, PAGE_SIZE))
        nh_limit("the NDIS host is out of memory");
    is_present = true;
    memcpy(nh_config_space(), nh_qemu_pci.config, sizeof nh_qemu_pci.config);
    nh_describe_resources();
    nh_qemu_enable();
    nh_qemu_use_messages(nh_message_count > 0);
    nh_device_services.on_link(nh_qemu_set_link);
    if (nh_qemu_pci.power)
        nh_device_services.on_power(set_power);
}

/* The reset comes at the end, while the memory that the device may still be using is there. */
static void power_off(void)
{
    if (!is_present)
        return;
    is_present = is_stirred = false;
    nh_qemu_clear_wire();
    nh_qemu_reset();
    nh_qemu->unassigned = 0;
}

static ndc_device_model model = {
    .power_on = power_on, .read = read_register, .write = write_register, .receive = receive, .power_off = power_off};

static const nh_bridge_table BRIDGE = {
    .model = &model,
    .read_config = nh_qemu_read_config,
    .write_config = nh_qemu_write_config,
    .use_messages = nh_qemu_use_messages,
    .catch_up = nh_qemu_catch_up,
    .glance = glance,
};

/* The parent learns of a failure from the file `last_words`, and of the time spent waiting from the journal. */
NDC_EXPORT void ndc_host_start_qemu(const char *arguments, int journal, uint32_t journal_offset, const char *last_words)
{
    nh_qemu_start(arguments, journal, journal_offset, last_words);
}

/* Before the first open, so that what it finds is part of the static data that every open starts from. */
NDC_EXPORT void ndc_host_attach_qemu(void)
{
    nh_qemu_greet();
    nh_qemu_probe(&model);
    nh_qemu_prime_wire();
    nh_qemu_reset();
    nh_qemu_ram.start = nh_qemu->ram;
    nh_ram = &nh_qemu_ram;
    nh_bridge = &BRIDGE;
}
#endif
