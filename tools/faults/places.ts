// Places in the example that several faults add code to, so that a change to one of them is followed in one line.
import { after, before } from './fault.js';

/** In scope: `element`, as NDIS sent it, and the decoded `test`. */
export const afterDecodingTest = after(
  'filter_requests.c',
  'test->result = frame_field_value(name->field, element->ResultValue.ResultByteArrayValue);',
);

/** In scope: `test`, the frame's `fields`, and `actual`, the tested one. */
export const beforeComparing = before('filter.c', 'if (test->comparison == FILTER_EQUAL)');

/** In scope: `adapter`, the decoded `filter` and its `slot`. */
export const beforeStoringFilter = before('filter_requests.c', '*slot = filter;');

/** In scope: `adapter` and `filter`. */
export const beforeClearingFilter = before('filter_requests.c', 'filter_clear(filter);');

/** In scope: `adapter`, `filter` and `params`. */
export const beforeMovingFilter = before('filter_requests.c', 'filter->vport_id = params.DestVPortId;');

/** In scope: `adapter`, `bytes`, `length`, the parsed `frame` and the `filter` that takes it. */
export const beforeSteering = before(
  'receive.c',
  'indicate_frame(adapter, bytes, length, filter->queue_id, filter->vport_id);',
);

/** In scope: `adapter`, `bytes`, `length` and the parsed `frame`, which no filter took. */
export const beforeFallingBack = before(
  'receive.c',
  'if (adapter_has_default_vport(adapter) && packet_filter_admits(adapter, frame))',
);

/** In scope: `adapter`, the received `bytes` and `length`, `info` and `untagged_length`. */
export const beforeIndicating = before('indicate.c', 'ndc_indicate_receive(');

/** In scope: `adapter`. */
export const duringReset = before('adapter.c', '*addressing_reset = 0;');
