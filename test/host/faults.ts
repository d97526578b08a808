// Bugs for a copy of the example miniport, most of which only the NDIS host can see. All go into one build, so each
// edit is guarded by FAULT, a condition that holds while that fault is switched on.
import type { RuleId } from '../../src/rules/catalogue.js';
import { after, before, replace, type Edit } from '../../tools/faults/fault.js';

export interface HostFault {
  readonly name: string;
  readonly rule: RuleId;
  /** Part of the report, if the host words it. An @ stands for the file and line of `site`. */
  readonly says: string;
  readonly edits: readonly Edit[];
  /** Text on the line to blame, if that is not the one with FAULT. */
  readonly site?: string;
  /** The rule whose vectors catch it. */
  readonly soughtBy: RuleId;
}

/** As an edit names it: from the C example's folder. */
const driver = (file: string) => `../example-miniport/driver/${file}`;
const skip = (file: string, statement: string) => replace(driver(file), statement, `if (!FAULT) ${statement}`);
const when = (place: (code: string) => Edit) => (code: string) => place(`if (FAULT) { ${code} }`);

const onInitialize = when(before(driver('adapter.c'), 'Adapter->FreeQueueWork = '));
const onHalt = when(before(driver('adapter.c'), 'NdisFreeSpinLock('));
const onReset = when(before(driver('adapter.c'), '*AddressingReset = FALSE;'));
const onResetLocked = when(after(driver('adapter.c'), 'ResetHardware(adapter);'));
const onIndicate = when(after(driver('receive.c'), '    if (count == 0)\n        return;'));
const onPowerChange = when(before(driver('settings.c'), 'Adapter->LowPower = '));
const onFree = when(after(driver('queues.c'), 'StopDma(Adapter, queue);'));
const onFreeFinished = when(after(driver('queues.c'), 'adapter->FreeingQueue = NULL;'));

const INDICATION = 'NDIS_DEFAULT_PORT_NUMBER, count, flags);';
const SEGMENT = 'lists->FirstNetBuffer->SharedMemoryInfo';

type Row = [name: string, says: string, edits: Edit | Edit[], site?: string];
const breaking = (rule: RuleId, ...rows: Row[]): HostFault[] =>
  rows.map(([name, says, edits, site]) => ({ name, rule, says, edits: [edits].flat(), site, soughtBy: rule }));
const soughtBy = (rule: RuleId, faults: HostFault[]) => faults.map((fault) => ({ ...fault, soughtBy: rule }));
const leak = (what: string, edit: Edit, site?: string): Row => [
  `leaks ${what}`,
  `@: ${what} allocated here is not freed`,
  edit,
  site,
];

/** Edits that break nothing, and that the faults rely on. */
const GROUNDWORK = [
  after(driver('miniport.h'), '#include "registers.h"')('int IsFault(const char *name);'),
  replace(driver('../device/device.c'), '{NIC_REGISTERS_LENGTH},', '{NIC_REGISTERS_LENGTH, 8}, .port_bars = 2,'),
  before(
    driver('adapter.c'),
    'static NDIS_STATUS AllocatePools(',
  )(`
    static VOID Tick(PVOID a, PVOID b, PVOID c, PVOID d) {}
    static VOID Mapped(PDEVICE_OBJECT a, PVOID b, PSCATTER_GATHER_LIST list, PVOID context) {}
    static NDIS_TIMER_CHARACTERISTICS Timer = {DEFAULT_HEADER(1, sizeof Timer), .TimerFunction = Tick};
    static NET_BUFFER_POOL_PARAMETERS Buffers = {DEFAULT_HEADER(1, sizeof Buffers), .DataSize = 64};
    static NDIS_SG_DMA_DESCRIPTION Dma = {DEFAULT_HEADER(1, sizeof Dma), 0, 4096, Mapped};
    static NDIS_DEVICE_OBJECT_ATTRIBUTES Control = {DEFAULT_HEADER(1, sizeof Control)};
    static NDIS_HANDLE Object;`),
];

export const HOST_FAULTS: readonly HostFault[] = [
  ...breaking(
    'INDICATION-SINGLE-QUEUE',
    [
      'no single-queue flag',
      '@: no NDIS_RECEIVE_FLAGS_SINGLE_QUEUE',
      onIndicate('flags &= ~NDIS_RECEIVE_FLAGS_SINGLE_QUEUE;'),
      INDICATION,
    ],
    [
      'single-queue flag on two queues',
      '@: sets NDIS_RECEIVE_FLAGS_SINGLE_QUEUE on packets of several queues',
      onIndicate(
        'BUFFER *other = Adapter->Queues[0].Buffers; other->Indicated = 1; lists->Next = other->List; count++;',
      ),
      INDICATION,
    ],
  ),
  ...breaking(
    'INDICATION-SHARED-MEMORY',
    [
      'no shared memory flag',
      '@: no NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID',
      onIndicate('flags &= ~NDIS_RECEIVE_FLAGS_SHARED_MEMORY_INFO_VALID;'),
      INDICATION,
    ],
    [
      'no shared memory info',
      '@: a packet of a VM queue has no SharedMemoryInfo',
      onIndicate(`${SEGMENT} = NULL;`),
      INDICATION,
    ],
    [
      'wrong shared memory handle',
      'has a SharedMemoryHandle that NdisAllocateSharedMemory did not return',
      onIndicate(`${SEGMENT}->SharedMemoryHandle = Adapter->ListPool;`),
    ],
    [
      "another queue's shared memory",
      'has its data outside the shared memory that it names',
      onIndicate(`${SEGMENT} = &Adapter->Queues[0].Buffers[0].Segment;`),
    ],
  ),
  ...breaking(
    'INDICATION-WELL-FORMED',
    ['wrong packet count', '@: NumberOfNetBufferLists is not the length', onIndicate('count++;'), INDICATION],
    ['short MDL', 'MDLs end before its data does', onIndicate('lists->FirstNetBuffer->CurrentMdl->ByteCount = 14;')],
    ['no NET_BUFFER', 'without a NET_BUFFER', onIndicate('lists->FirstNetBuffer = NULL;')],
    ['endless chain', 'a chain that has no end', onIndicate('lists->Next = lists;')],
  ),
  ...breaking(
    'PACKET-OWNERSHIP',
    [
      'reuses a held packet',
      '@: indicates a NET_BUFFER_LIST again before it was returned',
      onIndicate('lists = Queue->Buffers[0].List;'),
      INDICATION,
    ],
    [
      'frees an indicated packet',
      '@: frees the NET_BUFFER_LIST of a packet that has not been returned',
      when(after(driver('receive.c'), INDICATION))('NdisFreeNetBufferList(lists);'),
    ],
  ),
  ...breaking(
    'QUEUE-FREE-WAITS',
    ['free succeeds at once', 'the request succeeded while a packet of that', onFree('return NDIS_STATUS_SUCCESS;')],
    [
      'free is completed at once',
      'the request succeeded while a packet of that',
      onFree('NdisMOidRequestComplete(Adapter->Handle, Request->Original, 0); return NDIS_STATUS_PENDING;'),
    ],
    [
      'free releases memory at once',
      '@: frees the memory of a packet that has not been returned',
      onFree('NdisFreeSharedMemory(Adapter->Handle, queue->Allocation);'),
    ],
  ),
  ...breaking(
    'REQUEST-COMPLETES',
    [
      'completed twice',
      '@: completes a request that is not pending',
      onFreeFinished('NdisMOidRequestComplete(adapter->Handle, adapter->FreeRequest, 0);'),
      'adapter->FreeRequest, NDIS_STATUS_SUCCESS);',
    ],
    [
      'completed and returned',
      'OID 0x00010224 was completed, and then did not return NDIS_STATUS_PENDING',
      onFree('NdisMOidRequestComplete(Adapter->Handle, Request->Original, -1); return -1;'),
    ],
    ['never completed', 'still pending after', onFreeFinished('return;')],
    [
      'pause never completed',
      'MiniportPause is still pending',
      when(before(driver('adapter.c'), 'adapter->Running = FALSE;'))('pending = TRUE;'),
    ],
  ),
  ...breaking(
    'HALT-FREES-ALL',
    leak('pool memory', skip('adapter.c', 'NdisFreeMemoryWithTagPriority('), 'NdisAllocateMemoryWithTagPriority('),
    leak('an MDL', skip('ring.c', 'NdisFreeMdl('), 'NdisAllocateMdl('),
    leak('a NET_BUFFER_LIST', skip('ring.c', 'NdisFreeNetBufferList('), 'NdisAllocateNetBufferAndNetBufferList('),
    leak('a NET_BUFFER_LIST pool', skip('adapter.c', 'NdisFreeNetBufferListPool('), 'NdisAllocateNetBufferListPool('),
    leak('a work item', skip('adapter.c', 'NdisFreeIoWorkItem('), 'NdisAllocateIoWorkItem('),
    leak('a configuration handle', skip('keywords.c', 'NdisCloseConfiguration('), 'NdisOpenConfigurationEx('),
    leak('shared memory', skip('ring.c', 'NdisFreeSharedMemory('), 'NdisAllocateSharedMemory('),
    leak('an interrupt', skip('adapter.c', 'NdisMDeregisterInterruptEx('), 'NdisMRegisterInterruptEx('),
    leak('a register mapping', skip('adapter.c', 'NdisMUnmapIoSpace('), 'NdisMMapIoSpace('),
    leak(
      'a NET_BUFFER_LIST context',
      when(after(driver('ring.c'), 'BUFFER_OF(buffer->List) = buffer;'))(
        'NdisAllocateNetBufferListContext(buffer->List, 16, 0, POOL_TAG);',
      ),
    ),
    leak('a reader-writer lock', onInitialize('NdisAllocateRWLock(Adapter->Handle);')),
    leak('a timer', onInitialize('NdisAllocateTimerObject(Adapter->Handle, &Timer, &Object);')),
    leak('a NET_BUFFER pool', onInitialize('NdisAllocateNetBufferPool(Adapter->Handle, &Buffers);')),
    leak(
      'a NET_BUFFER',
      onInitialize(
        'Object = NdisAllocateNetBufferPool(Adapter->Handle, &Buffers); NdisAllocateNetBufferMdlAndData(Object); ' +
          'NdisFreeNetBufferPool(Object);',
      ),
    ),
    leak(
      'a control device',
      onInitialize('PDEVICE_OBJECT d; NdisRegisterDeviceEx(Adapter->Handle, &Control, &d, &Object);'),
    ),
    leak('a DMA registration', onInitialize('NdisMRegisterScatterGatherDma(Adapter->Handle, &Dma, &Object);')),
    leak(
      'a scatter/gather list',
      onInitialize(
        'NDIS_HANDLE p = NdisAllocateNetBufferPool(Adapter->Handle, &Buffers); ' +
          'PNET_BUFFER b = NdisAllocateNetBufferMdlAndData(p); ' +
          'NdisMRegisterScatterGatherDma(Adapter->Handle, &Dma, &Object); ' +
          'NdisMAllocateNetBufferSGList(Object, b, NULL, 0, NULL, 0); NdisMDeregisterScatterGatherDma(Object); ' +
          'NdisFreeNetBuffer(b); NdisFreeNetBufferPool(p);',
      ),
    ),
    leak(
      'a port range',
      when(after(driver('adapter.c'), 'resource = Resources->PartialDescriptors;'))(
        'PVOID ports; NdisMRegisterIoPortRange(&ports, Adapter->Handle, resource[1].u.Port.Start.LowPart, 8);',
      ),
    ),
  ),
  ...breaking(
    'DRIVER-MEMORY',
    [
      'stale handle after a completion',
      '@: passes a timer that was freed or never allocated',
      when(after(driver('queues.c'), 'adapter->FreeRequest, NDIS_STATUS_SUCCESS);'))('NdisFreeTimerObject(&adapter);'),
    ],
    [
      'double free',
      '@: passes a work item that was freed or never allocated',
      onHalt('NdisFreeIoWorkItem(adapter->FreeQueueWork);'),
    ],
    [
      'overrun',
      '@: pool memory allocated here was written outside its bounds',
      onHalt('*(PUCHAR)(adapter + 1) = 0;'),
      'NdisAllocateMemoryWithTagPriority(',
    ],
    [
      'wrong handle',
      '@: passes a NET_BUFFER_LIST pool in place of a timer',
      onFree('NdisFreeTimerObject(Adapter->ListPool);'),
    ],
  ),
  ...breaking(
    'DRIVER-IRQL',
    ['sleeps under a lock', '@: waits or sleeps at DISPATCH_LEVEL', onResetLocked('NdisMSleep(10);')],
    [
      'passive call under a lock',
      '@: calls NdisFreeSharedMemory at DISPATCH_LEVEL',
      onResetLocked('NdisFreeSharedMemory(adapter->Handle, adapter->Queues[0].Allocation);'),
    ],
    [
      'DPC lock at passive level',
      '@: calls a spin lock function for DISPATCH_LEVEL at PASSIVE_LEVEL',
      onReset('NdisDprAcquireSpinLock(&adapter->Lock); NdisDprReleaseSpinLock(&adapter->Lock);'),
    ],
    [
      'returns with a lock',
      'MiniportResetEx was called at PASSIVE_LEVEL and returned at DISPATCH_LEVEL; its last call was at @',
      onReset('NdisAcquireSpinLock(&adapter->Lock);'),
    ],
  ),
  ...breaking(
    'DRIVER-LOCK',
    ['locks twice', '@: acquires a spin lock that', onResetLocked('NdisAcquireSpinLock(&adapter->Lock);')],
    ['unlocks twice', '@: releases a spin lock that it does not hold', onReset('NdisReleaseSpinLock(&adapter->Lock);')],
  ),
  ...breaking('DRIVER-ASSERT', [
    'restarts while pausing',
    '@: assertion failed: !adapter->PausePending',
    onReset('adapter->PausePending = TRUE; AdapterRestart(adapter, NULL);'),
    'ASSERT(!adapter->PausePending);',
  ]),
  ...breaking('DRIVER-BUG-CHECK', ['bug check', '@: bug check 0x0000007C', onReset('KeBugCheckEx(0x7C, 1, 2, 3, 4);')]),
  ...breaking('INDICATION-SOURCE-HANDLE', [
    'no source handle',
    '@: indicates a NET_BUFFER_LIST whose SourceHandle is null',
    skip('ring.c', 'buffer->List->SourceHandle ='),
    INDICATION,
  ]),
  ...breaking('RECEIVE-THROTTLE', [
    'ignores the throttle',
    'NET_BUFFER_LISTs, and MaxNblsToIndicate is',
    when(after(driver('interrupt.c'), 'Throttle->MaxNblsToIndicate};'))('budget.Frames = NDIS_INDICATE_ALL_NBLS;'),
  ]),
  ...breaking('SHARED-MEMORY-QUEUE', [
    "shared memory with the default queue's id",
    '@: the shared memory of a packet of queue',
    when(before(driver('ring.c'), 'NDIS_HANDLE allocation;'))('memory.QueueId = 0;'),
    'NdisAllocateSharedMemory(',
  ]),
  ...breaking('QUEUE-AFFINITY', [
    'DPC on the first processor',
    'on processor 0, and its affinity mask is',
    when(before(driver('interrupt.c'), 'NdisMQueueDpcEx('))('target.Mask = 1;'),
  ]),
  ...breaking('VF-DATA-PATH', [
    "receives a VF's frames",
    '@: indicates a packet of VPort',
    replace(driver('sriov.c'), 'if (onVf)\n', 'if (onVf && FAULT) RingOpen(Adapter, vport);\nelse if (onVf)\n'),
    INDICATION,
  ]),
  ...breaking('PAUSE-WAITS', [
    'pauses with packets out',
    '@: the pause was completed while a packet indicated here had not been returned',
    when(after(driver('adapter.c'), 'BOOLEAN pending = adapter->IndicatedCount != 0;'))('pending = FALSE;'),
    INDICATION,
  ]),
  ...breaking('SLEEP-NO-WAIT', [
    'waits for packets before a sleep',
    'was completed only after the packets had been returned',
    [
      replace(
        driver('attributes.c'),
        '.AttributeFlags =',
        '.AttributeFlags = (FAULT ? NDIS_MINIPORT_ATTRIBUTES_NO_PAUSE_ON_SUSPEND : 0) |',
      ),
      onPowerChange('while (Adapter->IndicatedCount != 0) NdisMSleep(1000);'),
    ],
  ]),
  ...breaking('SURPRISE-REMOVAL', [
    'waits for a removed device',
    'waits without end after the device has been removed',
    when(before(driver('adapter.c'), 'DisableVirtualization(adapter);'))(
      'while (adapter->Registers != NULL && READ_NIC(adapter, REG_CONTROL) != 0) NdisStallExecution(10);',
    ),
  ]),
  ...breaking('INIT-FAILURE-FREES-ALL', [
    'no clean-up after a failed start',
    'is not freed',
    skip('adapter.c', 'AdapterHalt(adapter, NdisHaltDeviceInitializationFailed);'),
  ]),

  // Kinds of fault that have reached the users of real drivers, and that need a ring or registers to show.
  ...soughtBy(
    'ALLOCATION-FAILURE',
    breaking('DRIVER-CRASH', [
      'unchecked allocation',
      '',
      replace(driver('ring.c'), 'if (buffer->List == NULL)', 'if (buffer->List == NULL && !FAULT)'),
    ]),
  ),
  ...soughtBy(
    'PRESSURE-RECOVERS',
    breaking('REQUEST-COMPLETES', [
      'lent packets are not taken back',
      'still pending after',
      skip('receive.c', 'ReturnFrames(Adapter, lists, NDIS_RETURN_FLAGS_DISPATCH_LEVEL);'),
    ]),
  ),
  ...breaking('BURST-STEERED', [
    'one tag for a whole chain',
    '',
    when(before(driver('receive.c'), 'buffer->Indicated = TRUE;'))(
      'if (count > 0) NET_BUFFER_LIST_INFO(buffer->List, Ieee8021QNetBufferListInfo) = 0;',
    ),
  ]),
  ...breaking('RESTART-KEEPS-FILTERS', [
    'a pause empties the filter registers',
    '',
    when(after(driver('adapter.c'), 'adapter->PausePending = pending;'))(
      'for (ULONG i = 0; i < NIC_FILTERS; i++) WRITE_NIC(adapter, REG_FILTER_TEST_COUNT(i), 0);',
    ),
  ]),
  ...breaking('SLEEP-KEEPS-FILTERS', [
    'trusts the registers after D3',
    '',
    replace(
      driver('settings.c'),
      'ResetHardware(Adapter);',
      'FAULT ? WriteSettings(Adapter) : ResetHardware(Adapter);',
    ),
  ]),
  ...breaking('FRAME-WITHIN-MTU', [
    'an MTU beyond its buffers',
    '',
    replace(driver('attributes.c'), '.MtuSize = mtu', '.MtuSize = FAULT ? 4000 : mtu'),
  ]),
  ...breaking('ADDRESS-CONFIGURED', [
    'listens at the permanent address',
    '',
    when(after(driver('hardware.c'), 'REG_STATION_ADDRESS, Adapter->Address);'))(
      'WRITE_NIC(Adapter, REG_STATION_ADDRESS, READ_NIC(Adapter, REG_PERMANENT_ADDRESS));',
    ),
  ]),
];

/** All the edits, with a condition of each fault's own in place of FAULT. */
export function guardedEdits(condition: (fault: HostFault, index: number) => string): Edit[] {
  const guarded = HOST_FAULTS.flatMap((fault, index) =>
    fault.edits.map((edit) => ({ ...edit, to: edit.to.replace(/\bFAULT\b/, condition(fault, index)) })),
  );
  return [...GROUNDWORK, ...guarded];
}
