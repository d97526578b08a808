/* Starting QEMU, and ending when it does. */
#ifdef __linux__
#define _GNU_SOURCE
#include "qemu_system.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* src/targets/qemu/failure.ts has the same. */
#define EXIT_DEVICE_FAILED 86
#define END_WITH_QEMU SIGPWR
#define MOST_ARGUMENTS 128
#define ROM_LENGTH 0x10000
#define RESET_VECTOR (ROM_LENGTH - 16)

nh_qemu_state *nh_qemu;

static void end_qemu(void)
{
    if (nh_qemu->process > 0 && kill(nh_qemu->process, SIGKILL) == 0)
        waitpid(nh_qemu->process, NULL, 0);
}

/* An orphan would stay in the process table until the first process reaps it, which in a container may be never. */
static void end_together(int number)
{
    (void)number;
    end_qemu();
    kill(getpid(), SIGKILL);
}

void nh_qemu_fail(const char *format, ...)
{
    static bool is_failing;
    va_list arguments;
    int file;

    while (__atomic_test_and_set(&is_failing, __ATOMIC_ACQUIRE))
        pause();
    end_qemu();
    file = open(nh_qemu->last_words, O_WRONLY | O_CREAT | O_EXCL, 0600);
    va_start(arguments, format);
    vdprintf(file, format, arguments);
    va_end(arguments);
    dprintf(file, "\n%s", nh_qemu->said);
    _exit(EXIT_DEVICE_FAILED);
}

void nh_qemu_mourn(void)
{
    siginfo_t end = {0};

    /* It is left for nh_qemu_fail to reap. One that has only closed a socket is not waited for long. */
    for (int tries = 0; tries < 500 && !end.si_pid; tries++)
        if (waitid(P_PID, (id_t)nh_qemu->process, &end, WEXITED | WNOHANG | WNOWAIT) != 0 || !end.si_pid)
            usleep(10000);
    nh_qemu_read_log();
    if (!end.si_pid)
        nh_qemu_fail("QEMU has closed its connection");
    if (end.si_code == CLD_EXITED)
        nh_qemu_fail("QEMU ended with exit code %d", end.si_status);
    nh_qemu_fail("QEMU was ended by signal %d (%s)", end.si_status, strsignal(end.si_status));
}

static void require(bool succeeded, const char *what)
{
    if (!succeeded)
        nh_qemu_fail("cannot %s for QEMU: %s", what, strerror(errno));
}

static int new_file(const char *name, uint64_t length)
{
    int file = (int)syscall(SYS_memfd_create, name, MFD_CLOEXEC);

    require(file >= 0 && ftruncate(file, (off_t)length) == 0, "make a file in memory");
    return file;
}

/* All that the processor does is to halt with its interrupts off. */
static int new_rom(void)
{
    static const uint8_t CLI_HLT_AND_BACK[] = {0xFA, 0xF4, 0xEB, 0xFD};
    int file = new_file("rom", ROM_LENGTH);

    require(pwrite(file, CLI_HLT_AND_BACK, sizeof CLI_HLT_AND_BACK, RESET_VECTOR) > 0, "write the ROM");
    return file;
}

static void open_files(int theirs[QEMU_FILE_COUNT])
{
    for (int file = QEMU_LOG; file <= QEMU_WIRE; file++) {
        int pair[2];

        require(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) == 0, "make a socket pair");
        nh_qemu->files[file] = pair[0];
        theirs[file] = pair[1];
    }
    theirs[QEMU_OUTPUT] = theirs[QEMU_LOG];
    theirs[QEMU_RAM] = nh_qemu->files[QEMU_RAM] = new_file("ram", QEMU_RAM_LENGTH);
    theirs[QEMU_ROM] = new_rom();
    nh_qemu->ram = mmap(NULL, QEMU_RAM_LENGTH, PROT_READ | PROT_WRITE, MAP_SHARED, theirs[QEMU_RAM], 0);
    require(nh_qemu->ram != MAP_FAILED, "map the memory");
    /* A huge page would make its neighbours look touched. */
    madvise(nh_qemu->ram, QEMU_RAM_LENGTH, MADV_NOHUGEPAGE);
}

/* Without the sanitizers' runtime, which this process may have been given. */
static char **new_environment(void)
{
    size_t count = 0;
    char **kept;

    while (environ[count])
        count++;
    kept = calloc(count + 1, sizeof *kept);
    require(kept, "copy the environment");
    count = 0;
    for (char **each = environ; *each; each++)
        if (strncmp(*each, "LD_PRELOAD=", strlen("LD_PRELOAD=")) != 0)
            kept[count++] = *each;
    return kept;
}

/* After the fork, so it calls nothing that takes a lock. */
static __attribute__((noreturn)) void become_qemu(char **words, char **environment, int *theirs, pid_t parent)
{
    static const char COMPLAINT[] = "the system cannot run this file\n";
    sigset_t none;

    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(1);
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    for (int file = 0; file < QEMU_FILE_COUNT; file++)
        theirs[file] = fcntl(theirs[file], F_DUPFD_CLOEXEC, QEMU_FILE_COUNT + 1);
    for (int file = 0; file < QEMU_FILE_COUNT; file++)
        dup2(theirs[file], file + 1);
    execve(words[0], words, environment);
    _exit(write(STDERR_FILENO, COMPLAINT, sizeof COMPLAINT - 1) < 0 ? 126 : 127);
}

void nh_qemu_start(const char *arguments, int journal, uint32_t journal_offset, const char *last_words)
{
    char *words[MOST_ARGUMENTS + 1] = {0}, **environment;
    int theirs[QEMU_FILE_COUNT];
    pid_t parent = getpid();

    nh_qemu = calloc(1, sizeof *nh_qemu);
    if (!nh_qemu || !(nh_qemu->last_words = strdup(last_words)))
        abort();
    nh_qemu->journal = journal;
    nh_qemu->journal_offset = journal_offset;
    for (int count = 0; *arguments && count < MOST_ARGUMENTS; arguments += strlen(arguments) + 1)
        words[count++] = (char *)arguments;
    open_files(theirs);
    environment = new_environment();
    nh_qemu->process = fork();
    require(nh_qemu->process >= 0, "start a process");
    if (nh_qemu->process == 0)
        become_qemu(words, environment, theirs, parent);
    signal(END_WITH_QEMU, end_together);
    free(environment);
    for (int file = QEMU_LOG; file < QEMU_FILE_COUNT; file++)
        if (file != QEMU_RAM)
            close(theirs[file]);
}
#endif
