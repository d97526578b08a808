/* The device as a PCI function: what the firmware and the bus driver would do with it. */
#ifdef __linux__
#include "nh_qemu.h"

/* Bus 0, device 3, function 0. */
#define CONFIG (QEMU_CONFIG_WINDOW + (3 << 15))
#define COMMAND offsetof(PCI_COMMON_HEADER, Command)
#define BAR(index) (offsetof(PCI_COMMON_HEADER, u.type0.BaseAddresses) + 4 * (index))
#define CAPABILITY_POWER 0x01
#define CAPABILITY_MSI 0x05
#define CAPABILITY_MSIX 0x11
/* What nh_bar_address leaves room for. */
#define LONGEST_MEMORY_BAR 0x10000000u
#define LONGEST_PORT_BAR 0x2000u

nh_qemu_function nh_qemu_pci;

uint32_t nh_qemu_config(uint32_t offset, uint32_t width)
{
    uint32_t value = 0;

    memcpy(&value, nh_qemu_pci.config + offset, width);
    return value;
}

void nh_qemu_set_config(uint32_t offset, uint32_t width, uint32_t value)
{
    nh_qemu_write(CONFIG + offset, width, value);
}

static uint32_t widest_at(ULONG offset, ULONG length)
{
    return offset % 4 == 0 && length >= 4 ? 4 : offset % 2 == 0 && length >= 2 ? 2 : 1;
}

/* Drivers read hundreds of bytes at once, so the accesses share a round trip. */
void nh_qemu_read_config(ULONG offset, uint8_t *to, ULONG length)
{
    while (length > 0) {
        uint32_t widths[QEMU_KEPT_ANSWERS], count = 0;

        for (; length > 0 && count < QEMU_KEPT_ANSWERS; offset += widths[count], length -= widths[count++]) {
            widths[count] = widest_at(offset, length);
            nh_qemu_post_read(CONFIG + offset, widths[count]);
        }
        nh_qemu_finish();
        for (uint32_t i = 0; i < count; to += widths[i++])
            memcpy(to, &(uint64_t){nh_qemu_answer(count - 1 - i)}, widths[i]);
    }
}

void nh_qemu_write_config(ULONG offset, const uint8_t *from, ULONG length)
{
    for (uint32_t width; length > 0; offset += width, from += width, length -= width) {
        uint32_t value = 0;

        width = widest_at(offset, length);
        memcpy(&value, from, width);
        nh_qemu_set_config(offset, width, value);
    }
    nh_qemu_finish();
    nh_qemu_stir();
}

static uint32_t find_capability(uint8_t id)
{
    const PCI_COMMON_HEADER *header = (const void *)nh_qemu_pci.config;
    uint32_t at = header->Status & PCI_STATUS_CAPABILITIES_LIST ? header->u.type0.CapabilitiesPtr & ~3u : 0;

    for (int left = 256 / 4; at && left > 0; left--, at = nh_qemu_config(at + 1, 1) & ~3u)
        if (nh_qemu_config(at, 1) == id)
            return at;
    return 0;
}

static uint32_t writable_bits(uint32_t bar)
{
    nh_qemu_set_config(BAR(bar), 4, MAXULONG);
    return (uint32_t)nh_qemu_read(CONFIG + BAR(bar), 4);
}

static void size_bars(ndc_device_model *model)
{
    for (uint32_t bar = 0; bar < NDC_BAR_COUNT; bar++) {
        uint32_t bits = writable_bits(bar);
        bool is_ports = bits & PCI_ADDRESS_IO_SPACE;
        bool is_wide = !is_ports && (bits & PCI_ADDRESS_MEMORY_TYPE_MASK) == PCI_TYPE_64BIT;
        uint32_t address_bits = bits & (is_ports ? ~0x3u : ~0xFu), length = address_bits & -address_bits;

        if (length > (is_ports ? LONGEST_PORT_BAR : LONGEST_MEMORY_BAR) || (is_wide && length == 0))
            nh_qemu_fail("BAR %u of the device is longer than the NDIS host has room for", bar);
        model->bar_length[bar] = length;
        model->port_bars |= (uint32_t)is_ports << bar;
        bar += is_wide;
    }
}

void nh_qemu_probe(ndc_device_model *model)
{
    const PCI_COMMON_HEADER *header = (const void *)nh_qemu_pci.config;

    nh_qemu_read_config(0, nh_qemu_pci.config, sizeof nh_qemu_pci.config);
    if (header->BaseClass != ETHERNET_CONTROLLER_CLASS)
        nh_qemu_fail("the device is not a PCI network adapter: its class is 0x%02X", header->BaseClass);
    model->vendor_id = header->VendorID;
    model->device_id = header->DeviceID;
    size_bars(model);
    nh_qemu_pci.power = find_capability(CAPABILITY_POWER);
    nh_qemu_pci.msi = find_capability(CAPABILITY_MSI);
    nh_qemu_pci.msix = find_capability(CAPABILITY_MSIX);
    model->message_count = nh_qemu_count_messages();
}

void nh_qemu_enable(void)
{
    for (uint32_t bar = 0; bar < NDC_BAR_COUNT; bar++)
        if (nh_device->bar_length[bar])
            nh_qemu_set_config(BAR(bar), 4, (uint32_t)nh_bar_address(bar));
    nh_qemu_set_config(COMMAND, 2, PCI_ENABLE_IO_SPACE | PCI_ENABLE_MEMORY_SPACE | PCI_ENABLE_BUS_MASTER);
}
#endif
