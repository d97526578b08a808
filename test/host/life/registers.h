/* A device without filters: the last byte of a frame's destination names its ring. */
#pragma once

#define RINGS 4
#define RING_LENGTH 16
#define BUFFER_LENGTH 2048

/* Each register has 32 bits. */
#define REG_LINK 0x00
#define REG_POWER 0x04 /* the state that the bus has set */
#define REG_BUSY 0x08  /* 0 on a device that is there */
#define REG_RING(ring) (0x10 * ((ring) + 1))
#define REG_POST(ring) REG_RING(ring)          /* takes a buffer's address; 0 empties the ring */
#define REG_FILLED(ring) (REG_RING(ring) + 4)  /* the number of buffers that hold a frame */
#define REG_LENGTH(ring) (REG_RING(ring) + 8)  /* of the oldest frame */
#define REG_TAKE(ring) (REG_RING(ring) + 0x0C) /* its address, and takes it off the ring */
#define REGISTERS_LENGTH REG_RING(RINGS)

/* In the configuration space. */
#define SRIOV_CAPABILITY 0x100
