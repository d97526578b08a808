/* The file that is QEMU's memory. It is a hole but for the pages that were added, and those that anything has touched.
 */
#ifdef __linux__
#define _GNU_SOURCE
#include "qemu_system.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STAT_BLOCK 512

static bool change(int mode, uint64_t address, uint64_t length)
{
    while (fallocate(nh_qemu->files[QEMU_RAM], mode, (off_t)address, (off_t)length) != 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool nh_qemu_add_pages(uint64_t address, uint64_t length)
{
    return change(0, address, length);
}

void nh_qemu_drop_pages(uint64_t address, uint64_t length)
{
    if (!change(FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, address, length))
        nh_qemu_fail("cannot free a part of QEMU's memory: %s", strerror(errno));
}

uint64_t nh_qemu_present_length(void)
{
    struct stat facts = {0};

    /* The C library's own function would tie the host to a late version of it. */
    syscall(SYS_fstat, nh_qemu->files[QEMU_RAM], &facts);
    return (uint64_t)facts.st_blocks * STAT_BLOCK;
}

uint64_t nh_qemu_next_present(uint64_t address)
{
    off_t found = lseek(nh_qemu->files[QEMU_RAM], (off_t)address, SEEK_DATA);

    return found < 0 ? QEMU_RAM_LENGTH : (uint64_t)found;
}
#endif
