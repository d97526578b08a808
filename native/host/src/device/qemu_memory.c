/* The memory that the driver shares with QEMU, and the search for DMA that has gone anywhere else. */
#ifdef __linux__
#include "nh_qemu.h"

static uint64_t claimed;

static bool claim(uint64_t address, uint64_t length)
{
    if (!nh_qemu_add_pages(address, length))
        return false;
    claimed += length;
    return true;
}

static void release(uint64_t address, uint64_t length)
{
    nh_qemu_drop_pages(address, length);
    claimed -= length;
}

static void release_all(void)
{
    nh_qemu_drop_pages(0, QEMU_RAM_LENGTH);
    claimed = 0;
}

static void await_device(void)
{
    nh_qemu_catch_up();
}

nh_shared_ram nh_qemu_ram = {.claim = claim, .release = release, .release_all = release_all, .await = await_device};

static bool is_register(uint64_t address)
{
    for (uint32_t bar = 0; bar < NDC_BAR_COUNT; bar++)
        if (address - nh_bar_address(bar) < nh_device->bar_length[bar])
            return true;
    return false;
}

void nh_qemu_check_dma(void)
{
    uint64_t unassigned = nh_qemu->unassigned;

    nh_qemu->unassigned = 0;
    /* Registers reach nothing while the driver has their decoding off. */
    if (unassigned && !is_register(unassigned))
        nh_limit("the device's DMA reaches outside the memory that the driver has for it, at 0x%llx",
                 (unsigned long long)unassigned);
    if (nh_qemu_present_length() <= claimed)
        return;
    for (uint64_t page = 0; (page = nh_qemu_next_present(page)) < QEMU_RAM_LENGTH; page += PAGE_SIZE)
        if (page != QEMU_MESSAGE_PAGE)
            nh_check_touched_page(page);
}
#endif
