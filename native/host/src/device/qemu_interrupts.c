/* The device's interrupts. Each message is aimed at a word of memory of its own, and QEMU reports the line. */
#ifdef __linux__
#include "nh_qemu.h"

#define CONTROL 2
#define MSIX_TABLE 4
#define MSIX_ENABLE 0x8000
#define MSIX_SIZE_MASK 0x7FF
#define MSIX_ENTRY_LENGTH 16
#define MSI_ADDRESS 4
#define MSI_ENABLE 0x01
#define MSI_64_BITS 0x80
/* Each of these is a call of the ISR after which the line has not fallen. */
#define LONGEST_STORM 50

static bool uses_messages;
static unsigned storm, line_falls;

uint32_t nh_qemu_count_messages(void)
{
    if (!nh_qemu_pci.msix)
        return nh_qemu_pci.msi ? 1 : 0;
    return min((nh_qemu_config(nh_qemu_pci.msix + CONTROL, 2) & MSIX_SIZE_MASK) + 1, MAX_MESSAGES);
}

/* No entry is masked here. What a driver masks or maps through NDIS, interrupt.c keeps track of. */
static void set_msix(bool enabled)
{
    uint32_t place = nh_qemu_config(nh_qemu_pci.msix + MSIX_TABLE, 4);
    uint64_t entry = nh_bar_address(place & 7) + (place & ~7u);

    for (uint32_t i = 0; enabled && i < nh_device->message_count; i++, entry += MSIX_ENTRY_LENGTH) {
        nh_qemu_write(entry, 8, QEMU_MESSAGE_PAGE + 4 * i);
        nh_qemu_write(entry + 8, 8, 1);
    }
    nh_qemu_set_config(nh_qemu_pci.msix + CONTROL, 2, enabled ? MSIX_ENABLE : 0);
}

static void set_msi(bool enabled)
{
    uint32_t at = nh_qemu_pci.msi;

    nh_qemu_set_config(at + MSI_ADDRESS, 4, QEMU_MESSAGE_PAGE);
    nh_qemu_set_config(at + MSI_ADDRESS + (nh_qemu_config(at + CONTROL, 2) & MSI_64_BITS ? 8 : 4), 2, 1);
    nh_qemu_set_config(at + CONTROL, 2, enabled ? MSI_ENABLE : 0);
}

void nh_qemu_use_messages(bool wanted)
{
    if (wanted == uses_messages)
        return;
    uses_messages = wanted;
    nh_set_line(false);
    (nh_qemu_pci.msix ? set_msix : set_msi)(wanted);
    nh_qemu_stir();
}

static void collect_line(void)
{
    bool was_served = nh_set_line(nh_qemu->line_is_raised);

    storm = nh_qemu->line_is_raised && line_falls == nh_qemu->line_falls ? storm + was_served : 0;
    line_falls = nh_qemu->line_falls;
    if (storm > LONGEST_STORM)
        nh_limit("the device keeps its interrupt line raised, however often the ISR runs");
}

void nh_qemu_collect_interrupts(void)
{
    uint32_t *words = (uint32_t *)(nh_qemu->ram + QEMU_MESSAGE_PAGE);

    if (!uses_messages)
        collect_line();
    for (uint32_t i = 0; uses_messages && i < nh_device->message_count; i++)
        if (__atomic_exchange_n(&words[i], 0, __ATOMIC_ACQ_REL))
            nh_signal_interrupt(i);
}
#endif
