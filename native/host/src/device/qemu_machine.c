/*
 * The machine around the device: a Q35 whose processor has halted. Its clock counts instructions, so it stands still
 * until a timer is set and then jumps there. The HPET, set for later than any of the device's timers, marks their end.
 */
#ifdef __linux__
#include "nh_qemu.h"

#define CONFIG_ADDRESS_PORT 0xCF8
#define CONFIG_DATA_PORT 0xCFC
#define HOST_BRIDGE_PCIEXBAR 0x80000060u
#define PCIEXBAR_ENABLE 1

#define HPET 0xFED00000u
#define HPET_CONFIG (HPET + 0x010)
#define HPET_COUNTER (HPET + 0x0F0)
#define HPET_TIMER_CONFIG (HPET + 0x100)
#define HPET_COMPARATOR (HPET + 0x108)
#define HPET_ENABLE 1
#define HPET_INTERRUPT_ENABLE 4
#define HPET_ROUTE_SHIFT 9
#define HPET_TICKS_PER_SECOND 100000000ull

/* It matches no event, and keeps those in the log that QEMU was started with. */
#define TRACES ",trace:none*"

static uint64_t time_read;
static unsigned answers_at_time_read;

static char suffix_of(uint32_t width)
{
    return "bwlq"[__builtin_ctz(width)];
}

void nh_qemu_post_read(uint64_t address, uint32_t width)
{
    nh_qemu_post("read%c 0x%llx", suffix_of(width), (unsigned long long)address);
}

uint64_t nh_qemu_read(uint64_t address, uint32_t width)
{
    nh_qemu_post_read(address, width);
    return nh_qemu_finish();
}

void nh_qemu_write(uint64_t address, uint32_t width, uint64_t value)
{
    nh_qemu_post("write%c 0x%llx 0x%llx", suffix_of(width), (unsigned long long)address, (unsigned long long)value);
}

uint32_t nh_qemu_in(uint16_t port, uint32_t width)
{
    nh_qemu_post("in%c 0x%x", suffix_of(width), port);
    return (uint32_t)nh_qemu_finish();
}

void nh_qemu_out(uint16_t port, uint32_t width, uint32_t value)
{
    nh_qemu_post("out%c 0x%x 0x%x", suffix_of(width), port, value);
}

/* Reading the time is as cheap as any command, and mostly saves nh_qemu_run_timers from asking. */
void nh_qemu_round_trip(void)
{
    time_read = nh_qemu_read(HPET_COUNTER, 8);
    answers_at_time_read = nh_qemu->answers;
}

void nh_qemu_run_timers(void)
{
    if (nh_qemu->unanswered > 0 || nh_qemu->answers != answers_at_time_read)
        nh_qemu_round_trip();
    nh_qemu_write(HPET_COMPARATOR, 8, time_read + HPET_TICKS_PER_SECOND);
    nh_qemu_await_timer();
}

static void set_up(void)
{
    nh_qemu_out(CONFIG_ADDRESS_PORT, 4, HOST_BRIDGE_PCIEXBAR);
    nh_qemu_out(CONFIG_DATA_PORT, 4, QEMU_CONFIG_WINDOW | PCIEXBAR_ENABLE);
    nh_qemu_write(HPET_TIMER_CONFIG, 4, QEMU_TIMER_IRQ << HPET_ROUTE_SHIFT | HPET_INTERRUPT_ENABLE);
    nh_qemu_write(HPET_COMPARATOR, 8, HPET_TICKS_PER_SECOND);
    nh_qemu_write(HPET_CONFIG, 4, HPET_ENABLE);
    nh_qemu_await_timer();
}

void nh_qemu_greet(void)
{
    nh_qemu_command("{\"execute\":\"qmp_capabilities\"}", NULL);
    /* Which class of its log has the accesses that reach nothing depends on the version. An unknown one is passed over.
     */
    nh_qemu_command("{\"execute\":\"human-monitor-command\",\"arguments\":{\"command-line\":\"log guest_errors" TRACES
                    "\"}}",
                    NULL);
    nh_qemu_command(
        "{\"execute\":\"human-monitor-command\",\"arguments\":{\"command-line\":\"log guest_errors,invalid_mem" TRACES
        "\"}}",
        NULL);
    nh_qemu_post("irq_intercept_in ioapic");
    set_up();
}

void nh_qemu_reset(void)
{
    nh_qemu_command("{\"execute\":\"system_reset\"}", "\"RESET\"");
    set_up();
}
#endif
