/* Violations and limits, and the unwinding after one that ends the adapter. */
#include "nh_kernel.h"

#include <stdio.h>

#define TEXT_ROOM 400

static const char *const RULE_IDS[] = {
    [RULE_SINGLE_QUEUE] = "INDICATION-SINGLE-QUEUE",
    [RULE_SHARED_MEMORY] = "INDICATION-SHARED-MEMORY",
    [RULE_WELL_FORMED] = "INDICATION-WELL-FORMED",
    [RULE_OWNERSHIP] = "PACKET-OWNERSHIP",
    [RULE_FREE_WAITS] = "QUEUE-FREE-WAITS",
    [RULE_COMPLETES] = "REQUEST-COMPLETES",
    [RULE_LEAK] = "HALT-FREES-ALL",
    [RULE_MEMORY] = "DRIVER-MEMORY",
    [RULE_IRQL] = "DRIVER-IRQL",
    [RULE_LOCK] = "DRIVER-LOCK",
    [RULE_ASSERT] = "DRIVER-ASSERT",
    [RULE_BUG_CHECK] = "DRIVER-BUG-CHECK",
    [RULE_PAUSE_WAITS] = "PAUSE-WAITS",
    [RULE_THROTTLE] = "RECEIVE-THROTTLE",
    [RULE_INIT_LEAK] = "INIT-FAILURE-FREES-ALL",
    [RULE_REMOVAL] = "SURPRISE-REMOVAL",
    [RULE_SLEEP_NO_WAIT] = "SLEEP-NO-WAIT",
    [RULE_VF_DATA_PATH] = "VF-DATA-PATH",
    [RULE_LOOKAHEAD] = "LOOKAHEAD-SPLIT",
    [RULE_SOURCE_HANDLE] = "INDICATION-SOURCE-HANDLE",
    [RULE_MEMORY_QUEUE] = "SHARED-MEMORY-QUEUE",
    [RULE_AFFINITY] = "QUEUE-AFFINITY",
};

nh_state nh;

static uint32_t reported;
static const char *cause_rule; /* null for a limit */
static char cause[TEXT_ROOM];

void ndc_host_at(const char *site)
{
    nh.site = site;
}

/* Folders differ from one checkout to the next, and a report should not. */
const char *nh_without_folder(const char *path)
{
    const char *name = path;

    for (const char *at = name; *at; at++)
        if (*at == '/' || *at == '\\')
            name = at + 1;
    return name;
}

const char *nh_place(const char *site)
{
    static char text[TEXT_ROOM / 4];

    if (!nh.image)
        return site ? nh_without_folder(site) : "an unknown line";
    /* A handler that ends in a jump to an import leaves only the host's own address behind. */
    if (!nh_within(site, nh.image, nh.image_size))
        return site ? "the last call of a handler" : "an unknown place";
    snprintf(text, sizeof text, "%.80s+0x%x", nh.image_name, (unsigned)((const uint8_t *)site - nh.image));
    return text;
}

const char *nh_site(void)
{
    return nh_place(nh.site);
}

bool nh_is_reported(nh_rule rule)
{
    return reported & 1u << rule;
}

void nh_violation(nh_rule rule, const char *format, ...)
{
    char text[TEXT_ROOM];
    va_list arguments;

    if (!nh.events || nh_is_reported(rule))
        return;
    reported |= 1u << rule;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ndc_report_violation(nh.events, RULE_IDS[rule], text);
}

typedef struct note {
    const char *topic;
    char text[TEXT_ROOM];
} note;

static void hand_over(void *argument)
{
    const note *written = argument;

    nh.take_note(written->topic, written->text);
}

/* At once, so that a crash loses none. */
void nh_note(const char *topic, const char *format, ...)
{
    note written;
    va_list arguments;

    if (!nh.take_note)
        return;
    written.topic = topic;
    va_start(arguments, format);
    vsnprintf(written.text, sizeof written.text, format, arguments);
    va_end(arguments);
    nh_on_first_stack(hand_over, &written);
}

void nh_repeat_cause_of_death(void)
{
    if (nh.events && cause_rule)
        ndc_report_violation(nh.events, cause_rule, cause);
    else if (nh.events)
        ndc_report_limit(nh.events, cause);
}

static DECLSPEC_NORETURN void die(const char *rule)
{
    cause_rule = rule;
    nh.dead = true;
    nh_repeat_cause_of_death();
    nh_unwind();
}

void nh_fatal(nh_rule rule, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    die(RULE_IDS[rule]);
}

void nh_limit(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    die(NULL);
}

void ndc_host_missing(const char *name)
{
    nh_limit("the driver called %s, which the NDIS host lacks", name);
}
