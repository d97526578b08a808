/*
 * The QEMU process, and the ways to talk to it. Apart from nh_qemu.h, because the system's headers and a kernel's
 * cannot meet in one file.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <ndis_conform.h>

#define QEMU_RAM_LENGTH 0x80000000ull
/* The inputs of the I/O APIC at which the timer arrives, and the first of those for PCI. */
#define QEMU_TIMER_IRQ 2
#define QEMU_FIRST_PCI_IRQ 16
#define QEMU_KEPT_ANSWERS 64

/* In the order of QEMU's descriptors from 1 on, by which src/targets/qemu/command.ts names them. */
enum { QEMU_OUTPUT, QEMU_LOG, QEMU_QTEST, QEMU_MONITOR, QEMU_WIRE, QEMU_RAM, QEMU_ROM, QEMU_FILE_COUNT };

typedef struct nh_qemu_lines {
    char text[4096];
    size_t length;
} nh_qemu_lines;

/* It lies on the heap, since it outlasts an open. */
typedef struct nh_qemu_state {
    int process;
    int files[QEMU_FILE_COUNT];
    uint8_t *ram;
    int journal;
    uint32_t journal_offset;
    char *last_words;

    /* The second thread shares these, and the log. */
    bool posted_lock, log_lock;
    bool is_awaited;
    char posted[8192];
    size_t posted_length;
    unsigned unanswered;
    unsigned answers;

    nh_qemu_lines log, qtest, monitor;
    char said[1024];                    /* the end of what QEMU has printed */
    uint64_t values[QEMU_KEPT_ANSWERS]; /* of the latest answers, in a ring */
    bool timer_has_fired;
    bool line_is_raised;
    unsigned line_falls;
    const char *awaited_event;
    bool awaits_return;
    /* The latest access that QEMU has logged as reaching nothing, of those above its memory. */
    uint64_t unassigned;
} nh_qemu_state;

extern nh_qemu_state *nh_qemu;

/* qemu_process.c */
/* Each argument has a terminator, and an empty one ends them. */
void nh_qemu_start(const char *arguments, int journal, uint32_t journal_offset, const char *last_words);
/* Ends QEMU and this process, in a way that the parent holds against no driver. For either thread. */
__attribute__((noreturn, format(printf, 1, 2))) void nh_qemu_fail(const char *format, ...);
/* The same for a QEMU that has closed its end. */
__attribute__((noreturn)) void nh_qemu_mourn(void);

/* qemu_channel.c */
/* Queues a command of the qtest protocol. */
__attribute__((format(printf, 1, 2))) void nh_qemu_post(const char *format, ...);
/* Waits until every command has been carried out. Returns the value that the last one gave. */
uint64_t nh_qemu_finish(void);
/* The value of an earlier one: 0 for the last, 1 for the one before it, and so on. */
uint64_t nh_qemu_answer(unsigned age);
/* Waits for every command, and for the timer that one of them has set. */
void nh_qemu_await_timer(void);
/* Carries out a QMP command, and waits for its event too unless that is null. */
void nh_qemu_command(const char *json, const char *event);
void nh_qemu_send(int file, const void *bytes, size_t length);
/* Whether QEMU has yet to read some of what was sent. It is 0 or else a measure that falls as it reads. */
int nh_qemu_unread(int file);
/* For the second thread. Sends what is queued, unless the first is at it. */
void nh_qemu_push(void);
/* Takes in what QEMU has printed, without waiting. Returns false at its end. */
bool nh_qemu_read_log(void);

/* qemu_pages.c. Addresses and lengths are whole pages. */
bool nh_qemu_add_pages(uint64_t address, uint64_t length);
void nh_qemu_drop_pages(uint64_t address, uint64_t length);
/* Of the pages that were added or have been touched. */
uint64_t nh_qemu_present_length(void);
/* The first such page from an address on; QEMU_RAM_LENGTH if there is none. */
uint64_t nh_qemu_next_present(uint64_t address);
