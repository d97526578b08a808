/* The hardware's register file, and what wipes it. */
#include <string.h>

#include "device.h"

uint32_t device_read(device *chip, uint32_t index)
{
    uint32_t value = chip->registers[index];

    if (index == REG_CAUSE || index == REG_CAUSE + 1)
        chip->registers[index] = 0;
    return value;
}

uint64_t device_read64(device *chip, uint32_t index)
{
    return device_read(chip, index) | (uint64_t)device_read(chip, index + 1) << 32;
}

void device_write(device *chip, uint32_t index, uint32_t value)
{
    if (chip->powered)
        chip->registers[index] = value;
}

void device_write64(device *chip, uint32_t index, uint64_t value)
{
    device_write(chip, index, (uint32_t)value);
    device_write(chip, index + 1, (uint32_t)(value >> 32));
}

void device_reset(device *chip)
{
    memset(chip->registers, 0, sizeof chip->registers);
}

void device_set_power(device *chip, bool powered)
{
    if (!powered)
        device_reset(chip);
    chip->powered = powered;
}

void device_reset_pool(device *chip, uint32_t pool)
{
    device_write64(chip, REG_POOL_ENABLE, device_read64(chip, REG_POOL_ENABLE) & ~POOL_BIT(pool));
    for (uint32_t index = REG_POOL_MODE(pool); index <= REG_RING_TAIL(pool); index++)
        device_write(chip, index, 0);
}
