/* Talking to QEMU: qtest for the bus, QMP for the machine, and its log. No wait here has a time limit; see
 * qemu_watch.c. */
#ifdef __linux__
#define _GNU_SOURCE
#include "qemu_system.h"

#include <errno.h>
#include <linux/sockios.h>
#include <poll.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

/* Their answers have to fit into the socket, where each takes most of a kilobyte, or QEMU would stop short. */
#define MOST_UNANSWERED 128
#define LONGEST_COMMAND 64
_Static_assert(sizeof nh_qemu->posted >= MOST_UNANSWERED * LONGEST_COMMAND, "the queue holds every command");

static bool try_lock(bool *which)
{
    return !__atomic_test_and_set(which, __ATOMIC_ACQUIRE);
}

static void lock(bool *which)
{
    while (!try_lock(which))
        sched_yield();
}

static void unlock(bool *which)
{
    __atomic_clear(which, __ATOMIC_RELEASE);
}

static const char *after(const char *line, const char *start)
{
    return strncmp(line, start, strlen(start)) == 0 ? line + strlen(start) : NULL;
}

static void hear_irq(unsigned long irq, bool raised)
{
    if (irq >= QEMU_FIRST_PCI_IRQ) {
        nh_qemu->line_is_raised = raised;
        nh_qemu->line_falls += !raised;
    } else if (irq == QEMU_TIMER_IRQ && raised) {
        nh_qemu->timer_has_fired = true;
    }
}

static void hear_qtest(const char *line)
{
    const char *rest;

    if ((rest = after(line, "OK"))) {
        nh_qemu->values[nh_qemu->answers % QEMU_KEPT_ANSWERS] = strtoull(rest, NULL, 16);
        __atomic_sub_fetch(&nh_qemu->unanswered, 1, __ATOMIC_RELAXED);
        __atomic_add_fetch(&nh_qemu->answers, 1, __ATOMIC_RELAXED);
    } else if ((rest = after(line, "IRQ raise ")) || (rest = after(line, "IRQ lower "))) {
        hear_irq(strtoul(rest, NULL, 10), after(line, "IRQ raise "));
    } else {
        nh_qemu_fail("QEMU refused a command: %s", line);
    }
}

static void hear_monitor(const char *line)
{
    if (after(line, "{\"error\""))
        nh_qemu_fail("QEMU refused a command: %s", line);
    if (after(line, "{\"return\""))
        nh_qemu->awaits_return = false;
    else if (nh_qemu->awaited_event && strstr(line, "\"event\"") && strstr(line, nh_qemu->awaited_event))
        nh_qemu->awaited_event = NULL;
}

static void hear_log(const char *line)
{
    const char *address = after(line, "Invalid ") && strstr(line, "region '(null)'") ? strstr(line, " addr ") : NULL;
    size_t kept = strlen(nh_qemu->said), added = strlen(line) + 1, room = sizeof nh_qemu->said - 1;

    /* That is the normal state of a machine whose processor has halted. */
    if (strstr(line, "no active timers"))
        return;
    if (address && strtoull(address + strlen(" addr "), NULL, 16) >= QEMU_RAM_LENGTH)
        nh_qemu->unassigned = strtoull(address + strlen(" addr "), NULL, 16);
    if (getenv("NDC_DEBUG_PRINT"))
        fprintf(stderr, "QEMU: %s\n", line);
    while (kept > 0 && kept + added > room) {
        const char *end = strchr(nh_qemu->said, '\n'), *second = end ? end + 1 : nh_qemu->said + kept;

        kept = strlen(second);
        memmove(nh_qemu->said, second, kept + 1);
    }
    snprintf(nh_qemu->said + kept, sizeof nh_qemu->said - kept, "%.*s\n", (int)room - 1, line);
}

/* Returns what recv does. A line that is too long is taken in pieces. */
static ssize_t take_lines(int file, nh_qemu_lines *lines, void (*hear)(const char *line))
{
    size_t room = sizeof lines->text - 1;
    ssize_t got = recv(nh_qemu->files[file], lines->text + lines->length, room - lines->length, MSG_DONTWAIT);
    char *line = lines->text, *end;

    if (got <= 0)
        return got;
    lines->length += (size_t)got;
    if (lines->length == room && !memchr(line, '\n', room))
        lines->text[lines->length++] = '\n';
    for (; (end = memchr(line, '\n', lines->length)); line = end + 1) {
        *end = '\0';
        hear(line);
        lines->length -= (size_t)(end + 1 - line);
    }
    memmove(lines->text, line, lines->length);
    return got;
}

static bool is_open(ssize_t result)
{
    return result > 0 || (result < 0 && (errno == EAGAIN || errno == EINTR));
}

bool nh_qemu_read_log(void)
{
    ssize_t got;

    lock(&nh_qemu->log_lock);
    while ((got = take_lines(QEMU_LOG, &nh_qemu->log, hear_log)) > 0)
        continue;
    unlock(&nh_qemu->log_lock);
    return is_open(got);
}

static bool take(int file)
{
    char sent_by_device[4096];

    switch (file) {
    case QEMU_QTEST:
        return is_open(take_lines(file, &nh_qemu->qtest, hear_qtest));
    case QEMU_MONITOR:
        return is_open(take_lines(file, &nh_qemu->monitor, hear_monitor));
    case QEMU_WIRE:
        return is_open(recv(nh_qemu->files[file], sent_by_device, sizeof sent_by_device, MSG_DONTWAIT));
    default:
        return nh_qemu_read_log();
    }
}

/* The log is looked at last, so that what QEMU printed before an answer is not missed. */
static void listen_once(void)
{
    static const int FILES[] = {QEMU_QTEST, QEMU_MONITOR, QEMU_WIRE, QEMU_LOG};
    enum { COUNT = sizeof FILES / sizeof *FILES };
    struct pollfd polled[COUNT];

    for (int i = 0; i < COUNT; i++)
        polled[i] = (struct pollfd){nh_qemu->files[FILES[i]], POLLIN, 0};
    poll(polled, COUNT, -1);
    for (int i = 0; i < COUNT; i++)
        if (polled[i].revents && !take(FILES[i]))
            nh_qemu_mourn();
}

static void set_awaited(bool is_awaited)
{
    __atomic_store_n(&nh_qemu->is_awaited, is_awaited, __ATOMIC_RELAXED);
}

static void send_all(int file, const char *bytes, size_t length)
{
    while (length > 0) {
        ssize_t sent = send(nh_qemu->files[file], bytes, length, MSG_NOSIGNAL);

        if (!is_open(sent))
            nh_qemu_mourn();
        if (sent > 0)
            bytes += sent, length -= (size_t)sent;
    }
}

void nh_qemu_send(int file, const void *bytes, size_t length)
{
    set_awaited(true);
    send_all(file, bytes, length);
    set_awaited(false);
}

int nh_qemu_unread(int file)
{
    int amount = 0;

    if (ioctl(nh_qemu->files[file], SIOCOUTQ, &amount) != 0)
        nh_qemu_fail("this system does not tell whether QEMU has read from a socket: %s", strerror(errno));
    return amount;
}

static void send_posted_and_unlock(void)
{
    send_all(QEMU_QTEST, nh_qemu->posted, nh_qemu->posted_length);
    nh_qemu->posted_length = 0;
    unlock(&nh_qemu->posted_lock);
}

void nh_qemu_push(void)
{
    if (try_lock(&nh_qemu->posted_lock))
        send_posted_and_unlock();
}

uint64_t nh_qemu_answer(unsigned age)
{
    return nh_qemu->values[(nh_qemu->answers - 1 - age) % QEMU_KEPT_ANSWERS];
}

uint64_t nh_qemu_finish(void)
{
    set_awaited(true);
    lock(&nh_qemu->posted_lock);
    send_posted_and_unlock();
    while (nh_qemu->unanswered > 0)
        listen_once();
    set_awaited(false);
    return nh_qemu_answer(0);
}

void nh_qemu_post(const char *format, ...)
{
    va_list arguments;
    char *end;

    if (nh_qemu->unanswered == MOST_UNANSWERED)
        nh_qemu_finish();
    lock(&nh_qemu->posted_lock);
    end = nh_qemu->posted + nh_qemu->posted_length;
    va_start(arguments, format);
    end += vsnprintf(end, LONGEST_COMMAND, format, arguments);
    va_end(arguments);
    *end++ = '\n';
    nh_qemu->posted_length = (size_t)(end - nh_qemu->posted);
    __atomic_add_fetch(&nh_qemu->unanswered, 1, __ATOMIC_RELAXED);
    unlock(&nh_qemu->posted_lock);
}

void nh_qemu_await_timer(void)
{
    nh_qemu_finish();
    set_awaited(true);
    while (!nh_qemu->timer_has_fired)
        listen_once();
    set_awaited(false);
    nh_qemu->timer_has_fired = false;
}

void nh_qemu_command(const char *json, const char *event)
{
    nh_qemu_finish();
    nh_qemu->awaited_event = event;
    nh_qemu->awaits_return = true;
    set_awaited(true);
    send_all(QEMU_MONITOR, json, strlen(json));
    while (nh_qemu->awaits_return || nh_qemu->awaited_event)
        listen_once();
    set_awaited(false);
}
#endif
