// A fault for each rule about queues, VPorts and requests that the basic and the reported faults leave out.
import { after, before, ordinary, remove, replace, type Fault } from './fault.js';
import {
  beforeClearingFilter,
  beforeFallingBack,
  beforeIndicating,
  beforeMovingFilter,
  beforeStoringFilter,
  duringReset,
} from './places.js';

export const REQUEST_FAULTS: readonly Fault[] = [
  ordinary(
    'fewer-filters-than-advertised',
    'FILTER-ACCEPTED',
    'only half of the advertised filters can be set',
    beforeStoringFilter('if (slot >= adapter->filters.slots + FILTER_SLOTS / 2) return NDIS_STATUS_FAILURE;'),
  ),
  ordinary(
    'freed-queue-stays-taken',
    'QUEUE-ALLOCATE',
    'a queue that was freed cannot be allocated again',
    replace(
      'queue_requests.c',
      '[adapter->queue_being_freed] = TARGET_ABSENT',
      '[adapter->queue_being_freed] = TARGET_CREATED',
    ),
  ),
  ordinary(
    'batch-fails-after-first',
    'QUEUE-COMPLETE',
    'only the first queue of a batch is reported as completed',
    replace(
      'queue_requests.c',
      'CompletionStatus = NDIS_STATUS_SUCCESS',
      'CompletionStatus = i == 0 ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE',
    ),
  ),
  ordinary(
    'queue-runs-early',
    'QUEUE-NOT-RUNNING',
    'a queue gets frames before its allocation is complete',
    remove('receive.c', 'adapter->queues[filter->queue_id] == TARGET_READY && '),
  ),
  ordinary(
    'parameters-stop-queue',
    'QUEUE-PARAMETERS',
    "changing a queue's parameters stops it",
    replace(
      'queue_requests.c',
      'return NDIS_STATUS_SUCCESS;\n}\n\nstatic void indicate_dma_stopped',
      'if (params.QueueId != 0) adapter->queues[params.QueueId] = TARGET_CREATED;\nreturn NDIS_STATUS_SUCCESS;\n}\n\nstatic void indicate_dma_stopped',
    ),
  ),
  ordinary(
    'free-fails',
    'QUEUE-FREE',
    'freeing a queue completes with a failure',
    replace('queue_requests.c', '(adapter->events, NDIS_STATUS_SUCCESS)', '(adapter->events, NDIS_STATUS_FAILURE)'),
  ),
  ordinary(
    'no-dma-stopped',
    'QUEUE-DMA-STOPPED',
    'a queue is freed without the DMA-stopped status',
    replace('queue_requests.c', 'indicate_dma_stopped(adapter, params.QueueId);', '(void)indicate_dma_stopped;'),
  ),
  ordinary(
    'dma-stopped-on-clear',
    'QUEUE-DMA-STOPPED-EARLY',
    'clearing a filter indicates the DMA-stopped status',
    beforeClearingFilter(`NDIS_RECEIVE_QUEUE_STATE state = {.Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof state},
        .QueueId = filter->queue_id, .QueueState = NdisReceiveQueueOperationalStateDmaStopped};
      if (filter->queue_id != 0) ndc_indicate_status(adapter->events, NDIS_STATUS_RECEIVE_QUEUE_STATE, &state, sizeof state);`),
  ),
  ordinary(
    'unmatched-dropped',
    'DEFAULT-QUEUE',
    'a frame that matches no filter is dropped once a filter is set',
    beforeFallingBack('if (filter_free_slot(&adapter->filters, 1) == NULL) return;'),
  ),
  ordinary(
    'multicast-list-one-short',
    'PACKET-FILTER-ADMITS',
    'the last address of the multicast list is not tried',
    replace('receive.c', 'i < adapter->multicast_count', 'i + 1 < adapter->multicast_count'),
  ),
  ordinary(
    'directed-admits-all',
    'PACKET-FILTER-REJECTS',
    'the directed packet type admits any unicast address',
    remove('receive.c', ' && destination == ADAPTER_ADDRESS'),
  ),
  ordinary(
    'reset-loses-filters',
    'RESET-KEEPS-FILTERS',
    'a reset empties the filter table',
    duringReset('memset(&adapter->filters, 0, sizeof adapter->filters);'),
  ),
  ordinary(
    'never-completed',
    'REQUEST-COMPLETES',
    'the request to free a queue stays pending',
    remove('queue_requests.c', 'ndc_complete_request(adapter->events, NDIS_STATUS_SUCCESS);'),
  ),
  ordinary(
    'starts-only-once',
    'DRIVER-STARTS',
    'an adapter cannot be started twice in the same mode',
    before(
      'adapter.c',
      'ndc_adapter *adapter = calloc',
    )(`static bool started[2][NDC_INTERFACE_BASIC + 1];
      bool *again = &started[params->ndis_version == NDC_NDIS_630][params->interface_kind];
      if (*again) return NDIS_STATUS_RESOURCES;
      *again = true;`),
  ),
  ordinary(
    'refusal-of-malformed-clears',
    'MALFORMED-REQUEST',
    'refusing a short or malformed filter empties the table',
    after(
      'filter_requests.c',
      'NDIS_STATUS status = decode_filter(adapter, request, &filter);',
    )('if (status != NDIS_STATUS_SUCCESS) memset(&adapter->filters, 0, sizeof adapter->filters);'),
  ),
  ordinary(
    'switch-not-deleted',
    'SWITCH-RECREATE',
    'a switch that was deleted cannot be created again',
    remove('switch_requests.c', 'adapter->vports[NDIS_DEFAULT_VPORT_ID] = TARGET_ABSENT;'),
  ),
  ordinary(
    'vport-not-deleted',
    'VPORT-LIFECYCLE',
    'a VPort that was deleted cannot be created again',
    remove('switch_requests.c', 'adapter->vports[params.VPortId] = TARGET_ABSENT;'),
  ),
  ordinary(
    'switch-kept',
    'SWITCH-LIFECYCLE',
    'the switch cannot be deleted',
    replace('switch_requests.c', 'uint32_t id = 1; id < MAX_VPORTS', 'uint32_t id = 0; id < MAX_VPORTS'),
  ),
  ordinary(
    'modify-refused',
    'FILTER-MODIFY-ACCEPTED',
    'a VMQ or VPort filter whose id is in use is refused',
    replace(
      'filter_requests.c',
      'else if (!is_on(slot,',
      'else if (adapter->interface_kind != NDC_INTERFACE_COALESCING || !is_on(slot,',
    ),
  ),
  ordinary(
    'short-count-invalid',
    'SHORT-BUFFER-ADVISED',
    'a short buffer for the match count is an invalid parameter',
    replace('filter_requests.c', 'request_too_short(request, sizeof count)', 'NDIS_STATUS_INVALID_PARAMETER'),
  ),
  ordinary(
    'vport-runs-early',
    'VPORT-INACTIVE',
    'a VPort gets frames before it is activated',
    remove('receive.c', ' && adapter->vports[filter->vport_id] == TARGET_READY'),
  ),
  ordinary(
    'vport-id-as-queue-id',
    'VPORT-ID',
    "an indication has the VPort's id as its queue id too",
    beforeIndicating('info.queue_id |= vport_id;'),
  ),
  ordinary(
    'move-loses-field',
    'FILTER-MOVE',
    'a moved filter loses its last test',
    beforeMovingFilter('if (filter->test_count > 1) filter->test_count--;'),
  ),
  ordinary(
    'bytes-needed-not-set',
    'SHORT-BUFFER',
    'a short buffer is refused without the size that is needed',
    replace('request.c', 'request->bytes_needed = needed;', '(void)request, (void)needed;'),
  ),
  ordinary(
    'completion-status-not-written',
    'QUEUE-COMPLETION-STATUS',
    "a queue's CompletionStatus is left as it came",
    remove('queue_requests.c', 'element.CompletionStatus = NDIS_STATUS_SUCCESS;'),
  ),
  ordinary(
    'queue-state-without-size',
    'QUEUE-STATE-HEADER',
    'the header of the DMA-stopped status has no size',
    remove('queue_requests.c', 'state.Header.Size = sizeof state;'),
  ),
  ordinary(
    'unknown-oid-succeeds',
    'REQUEST-UNKNOWN',
    'an OID that has no handler succeeds',
    before('request.c', 'if (handler == NULL)')('if (handler == NULL) return NDIS_STATUS_SUCCESS;'),
  ),
  ordinary(
    'bytes-written-not-set',
    'REQUEST-BYTE-COUNTS',
    'the match count is returned without BytesWritten',
    remove('filter_requests.c', 'request->bytes_written = sizeof count;'),
  ),
  ordinary(
    'bytes-read-past-buffer',
    'REQUEST-BYTE-COUNTS',
    'BytesRead counts a structure twice if an array follows it',
    replace('request.c', 'request->bytes_read = (uint32_t)end;', 'request->bytes_read += (uint32_t)end;'),
  ),
  ordinary(
    'vport-change-refused',
    'VPORT-PARAMETERS',
    "of a VPort's parameters, only the state can be changed",
    before(
      'switch_requests.c',
      'if (params.Flags & NDIS_NIC_SWITCH_VPORT_PARAMS_STATE_CHANGED)',
    )('if (params.Flags != NDIS_NIC_SWITCH_VPORT_PARAMS_STATE_CHANGED) return NDIS_STATUS_NOT_SUPPORTED;'),
  ),
  ordinary(
    'any-change-sets-vport-state',
    'VPORT-PARAMETERS',
    "any change of a VPort's parameters is taken for one of its state",
    replace('switch_requests.c', 'params.Flags & NDIS_NIC_SWITCH_VPORT_PARAMS_STATE_CHANGED', 'params.Flags != 0'),
  ),
  ordinary(
    'nvgre-stays-on',
    'NVGRE-OFFLOAD-STATE',
    'the NVGRE offload cannot be turned off',
    replace('setting_requests.c', 'nvgre_enabled = false', 'nvgre_enabled |= false'),
  ),
];
