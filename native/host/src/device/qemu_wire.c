/*
 * The cable: a stream of frames, each behind its length in four bytes. QEMU queues a frame that the device cannot take,
 * and reads no further until it can. A real adapter would have missed that frame, so here it is thrown away.
 */
#ifdef __linux__
#include "nh_qemu.h"

#define SHORTEST_FRAME 60
#define LONGEST_FRAME 0xFFFF
#define PREFIX_LENGTH 4
/* So much goes through a socket in one piece, and so is offered to the device in one turn of QEMU's main loop. */
#define BATCH_LENGTH 0x8000
/*
 * The turn that gives the first answer may have looked at the wire just too early. That of the second has not, but may
 * read it only after answering.
 */
#define TRIPS_TO_BE_SURE 3

static uint8_t *batch;
static size_t batch_length;
/* The first byte of each length is 0. Sent ahead of the rest, it shows whether QEMU still reads. */
static bool is_primed = true;
static bool is_unsure, link_is_down;

/* Stopping the machine empties its queues. */
static void discard_queued(void)
{
    nh_qemu_command("{\"execute\":\"stop\"}", NULL);
    nh_qemu_command("{\"execute\":\"cont\"}", NULL);
}

static void send_and_await(const uint8_t *bytes, size_t length)
{
    int unread = 0, idle_trips = 0;

    nh_qemu_send(QEMU_WIRE, bytes, length);
    for (;;) {
        int before = unread;

        nh_qemu_round_trip();
        if ((unread = nh_qemu_unread(QEMU_WIRE)) == 0)
            return;
        idle_trips = unread == before ? idle_trips + 1 : 1;
        if (idle_trips == TRIPS_TO_BE_SURE) {
            discard_queued();
            idle_trips = 0;
        }
    }
}

void nh_qemu_prime_wire(void)
{
    send_and_await(&(const uint8_t){0}, 1);
}

bool nh_qemu_offer_frames(void)
{
    size_t length = batch_length, skipped = is_primed;

    if (length == 0)
        return false;
    batch_length = 0;
    /* The frames must not overtake the writes that came before them. */
    nh_qemu_finish();
    send_and_await(batch + skipped, length - skipped);
    is_primed = false;
    is_unsure = true;
    return true;
}

bool nh_qemu_deliver_frames(void)
{
    nh_qemu_offer_frames();
    if (!is_unsure)
        return false;
    nh_qemu_prime_wire();
    is_primed = true;
    is_unsure = false;
    return true;
}

void nh_qemu_put_frame(const uint8_t *frame, uint32_t length)
{
    /* A receiver discards a runt. QEMU's devices would pad it into a frame that was never sent. */
    if (length < SHORTEST_FRAME || length > LONGEST_FRAME)
        return;
    if (!batch)
        batch = nh_allocate(KIND_HOST, PREFIX_LENGTH + LONGEST_FRAME, 1, 0);
    if (!batch)
        nh_limit("the NDIS host is out of memory");
    if (batch_length + PREFIX_LENGTH + length > BATCH_LENGTH)
        nh_qemu_deliver_frames();
    memcpy(batch + batch_length, &(uint32_t){__builtin_bswap32(length)}, PREFIX_LENGTH);
    memcpy(batch + batch_length + PREFIX_LENGTH, frame, length);
    batch_length += PREFIX_LENGTH + length;
    nh_qemu_stir();
}

void nh_qemu_set_link(int up)
{
    link_is_down = !up;
    nh_qemu_command(up ? "{\"execute\":\"set_link\",\"arguments\":{\"name\":\"nic\",\"up\":true}}"
                       : "{\"execute\":\"set_link\",\"arguments\":{\"name\":\"nic\",\"up\":false}}",
                    NULL);
    nh_qemu_stir();
}

void nh_qemu_clear_wire(void)
{
    batch_length = 0;
    nh_qemu_deliver_frames();
    if (link_is_down)
        nh_qemu_set_link(true);
}
#endif
