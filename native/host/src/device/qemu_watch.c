/*
 * A second thread, for what cannot wait until the driver calls the host. It sends the register writes that a driver
 * has left queued while it spins on memory, and it keeps the account of the time that is QEMU's and not the driver's.
 */
#ifdef __linux__
#define _GNU_SOURCE
#include "qemu_system.h"

#include <poll.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

#define TICK_MS 2
#define TICKS_PER_REPORT 4
/* A longer tick means that this process was stopped too. */
#define LONGEST_TICK_MS 100
#define PATIENCE_SECONDS 30

static double milliseconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

/* While the first thread waits, it notices an end by itself. */
static bool is_behind(void)
{
    struct pollfd qtest = {nh_qemu->files[QEMU_QTEST], POLLIN, 0};

    if (__atomic_load_n(&nh_qemu->is_awaited, __ATOMIC_RELAXED))
        return true;
    if (__atomic_load_n(&nh_qemu->unanswered, __ATOMIC_RELAXED) == 0)
        return false;
    if (poll(&qtest, 1, 0) > 0 && qtest.revents & POLLHUP)
        nh_qemu_mourn();
    nh_qemu_push();
    return nh_qemu_unread(QEMU_QTEST) > 0;
}

/* The start of the thread. It is the caller's to create, so that the host links with no thread library. */
NDC_EXPORT void *ndc_host_watch_qemu(void *unused)
{
    double before = milliseconds(), waited = 0, reported = 0, silence = 0;
    unsigned answers = 0;
    sigset_t all;

    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    for (unsigned tick = 0;; tick++) {
        double span;

        usleep(TICK_MS * 1000);
        span = milliseconds() - before;
        before += span;
        if (answers != __atomic_load_n(&nh_qemu->answers, __ATOMIC_RELAXED))
            silence = 0;
        answers = __atomic_load_n(&nh_qemu->answers, __ATOMIC_RELAXED);
        if (is_behind()) {
            waited += span;
            silence += span < LONGEST_TICK_MS ? span : LONGEST_TICK_MS;
        }
        if (silence > PATIENCE_SECONDS * 1000)
            nh_qemu_fail("QEMU has not answered for %d seconds", PATIENCE_SECONDS);
        if (tick % TICKS_PER_REPORT == 0 && waited != reported &&
            pwrite(nh_qemu->journal, &waited, sizeof waited, nh_qemu->journal_offset) > 0)
            reported = waited;
    }
    return unused;
}
#endif
