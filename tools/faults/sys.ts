// Faults of the example miniport's driver that each need one value. Built as a .sys, they measure a fuzzer that has no
// instrumentation to go by, so none may be chosen or changed to suit one.
import { after, before, deep, type Edit, type Fault } from './fault.js';

/** As an edit names it: from the C example's folder. */
const driver = (file: string): string => `../example-miniport/driver/${file}`;

/** In scope: `Test`, whose value is in network byte order. */
const afterDecodingTest = after(driver('filters.c'), 'Test->Result = Element->ResultValue.ResultLong64Value;');

/** In scope: `Descriptor`, the NET_BUFFER `data` and the 802.1Q info `tag`. */
const beforeDescribing = before(driver('receive.c'), 'NET_BUFFER_LIST_NEXT_NBL(list) = NULL;');

/** In scope: the `frame`, which has no tag any more, and its `length`. */
const dropIf = (condition: string): Edit =>
  before(
    driver('receive.c'),
    'DescribeFrame(Adapter, buffer, &Queue->Descriptors[index]);',
  )(`const UCHAR *frame = MmGetMdlVirtualAddress(buffer->Mdl);
    ULONG length = Queue->Descriptors[index].Length;
    if (${condition}) { RingPost(Adapter, buffer); continue; }`);

export const SYS_FAULTS: readonly Fault[] = [
  deep(
    'sys-vlan-id',
    'VLAN-INFO',
    'a frame of VLAN 2749 is indicated with no VLAN id',
    beforeDescribing('if (Descriptor->VlanId == 2749) tag.TagHeader.VlanId = 0;'),
  ),
  deep(
    'sys-udp-port',
    'FIELD-UDP-PORT',
    'a test of UDP port 19533 is programmed for another port',
    afterDecodingTest('if (Test->Field == FIELD_UDP_PORT && (USHORT)Test->Value == 0x4D4C) Test->Value ^= 0x100;'),
  ),
  deep(
    'sys-arp-address',
    'FIELD-ARP',
    "a test of ARP's target address 172.22.94.203 is programmed for the sender's",
    afterDecodingTest(
      'if (Test->Field == FIELD_ARP_TPA && (ULONG)Test->Value == 0xCB5E16AC) Test->Field = FIELD_ARP_SPA;',
    ),
  ),
  deep(
    'sys-frame-length',
    'INDICATION-INTACT',
    'a frame of 1187 bytes without its tag loses the last one',
    before(
      driver('receive.c'),
      'NET_BUFFER_FIRST_SHARED_MEM_INFO(data) =',
    )('if (Descriptor->Length == 1187) NET_BUFFER_DATA_LENGTH(data)--;'),
  ),
  deep(
    'sys-payload-magic',
    'DEFAULT-QUEUE',
    "a frame with STUN's magic cookie at offset 46, as RtlCompareMemory finds, is dropped",
    dropIf('length >= 50 && RtlCompareMemory(frame + 46, "\\x21\\x12\\xA4\\x42", 4) == 4'),
  ),
  deep(
    'sys-source-prefix',
    'DEFAULT-QUEUE',
    'a frame from 00:50:56:9c:…, compared a byte at a time, is dropped',
    dropIf('length >= 14 && frame[6] == 0x00 && frame[7] == 0x50 && frame[8] == 0x56 && frame[9] == 0x9C'),
  ),
];
