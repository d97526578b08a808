/* Joins the rooms of the host to each other. */
#include "nh_abi.h"

const nh_hook_table nh_hooks = {
    .await_device = nh_await_device,
    .deliver_interrupt = nh_deliver_interrupt,
    .return_packet = nh_return_packet,
    .release_packets = nh_release_packets,
    .check_not_in_use = nh_check_not_in_use,
    .answer_pnp = nh_answer_pnp,
    .notice_value = nh_notice_value,
};
