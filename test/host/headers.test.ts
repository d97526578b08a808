import { beforeAll, expect, test } from 'vitest';
import { HOST_INCLUDES, KERNEL_FLAGS } from '../../src/build/host/link.js';
import {
  CONSTANTS,
  evaluateInC,
  LATER_LAYOUTS,
  layoutClaims,
  LAYOUTS,
  sizeMacro,
  type Claim,
} from '../ndis/c-layouts.js';
import { scratchFolder } from '../support/cli.js';

// Windows spells this one with the prefix twice.
const revisionSize = (name, revision) =>
  sizeMacro(name === 'NDIS_RECEIVE_QUEUE_STATE' ? `NDIS_${name}` : name, revision);
const claimsOf = (layout) => layoutClaims(layout, revisionSize);

const WIDTHS = Object.entries({
  1: 'CHAR UCHAR BOOLEAN KIRQL',
  2: 'SHORT USHORT WCHAR L"x"[0]',
  4: 'INT UINT LONG ULONG LONG32 ULONG32 UINT32 NTSTATUS NDIS_STATUS NDIS_OID NDIS_PORT_NUMBER NDIS_REQUEST_TYPE',
  8: 'LONGLONG ULONGLONG ULONG64 LARGE_INTEGER PHYSICAL_ADDRESS ULONG_PTR SIZE_T KAFFINITY KSPIN_LOCK NDIS_HANDLE',
  16: 'GUID LIST_ENTRY UNICODE_STRING GROUP_AFFINITY',
}).flatMap(([width, types]) => types.split(' ').map((type): Claim => [`sizeof(${type})`, Number(width)]));

const SIGNS = [
  ...['SHORT', 'LONG', 'LONGLONG', 'LONG_PTR', 'NTSTATUS', 'NDIS_STATUS'].map((type): Claim => [`(${type})-1 < 0`, 1]),
  ...['UCHAR', 'USHORT', 'WCHAR', 'ULONG', 'ULONG64', 'SIZE_T'].map((type): Claim => [`(${type})-1 < 0`, 0]),
];

const FLAGS = [...KERNEL_FLAGS, ...HOST_INCLUDES.map((folder) => `-I${folder}`)];
const scratch = scratchFolder();
let confirmed;

beforeAll(async () => {
  const claims = [...LAYOUTS.flatMap(claimsOf), ...CONSTANTS, ...WIDTHS, ...SIGNS];
  confirmed = await evaluateInC(scratch, 'ndis.h', [...FLAGS, '-DNDIS630_MINIPORT'], claims);
});

test.each(LAYOUTS)("the host's $name is the one that the runner writes and reads", (layout) => {
  expect(confirmed(claimsOf(layout))).toEqual(claimsOf(layout));
});

test("OIDs and statuses have the runner's numbers", () => {
  expect(confirmed(CONSTANTS)).toEqual(CONSTANTS);
});

test('types have the widths and signs of x64 Windows', () => {
  expect(confirmed([...WIDTHS, ...SIGNS])).toEqual([...WIDTHS, ...SIGNS]);
});

const LATER_VERSIONS = [...new Set(LATER_LAYOUTS.map(({ version }) => version))];
const named = (version: string) => `-DNDIS${version.replace('.', '')}_MINIPORT`;

async function expectToHold(switches: string[], claims: Claim[]) {
  expect((await evaluateInC(scratch, 'ndis.h', [...FLAGS, ...switches], claims))(claims)).toEqual(claims);
}

test.each(LATER_VERSIONS)("at NDIS %s the structures are the runner's too", async (version) => {
  await expectToHold(
    [named(version)],
    LAYOUTS.flatMap((layout) => layoutClaims(layout, revisionSize, version)),
  );
});

test.each([
  { switches: [], versions: [30, 30], slots: 24, request: 240 },
  { switches: ['-DNDIS60_MINIPORT'], versions: [0, 0], slots: 11, request: 240 },
  { switches: ['6.20', '6.85'].map(named), versions: [20, 85], slots: 27, request: 248 },
  { switches: [named('6.85'), '-DNDC_HEADERS_END_AT_630'], versions: [30, 30], slots: 24, request: 240 },
])('the switches $switches choose the versions $versions', async ({ switches, versions, slots, request }) => {
  await expectToHold(switches, [
    ['NDIS_MINIPORT_MINIMUM_MINOR_VERSION', versions[0]],
    ['NDIS_MINIPORT_MINOR_VERSION', versions[1]],
    ['MaxNetBufferListInfo', slots],
    ['offsetof(NET_BUFFER_LIST, NetBufferListInfo)', 144],
    ['sizeof(NDIS_OID_REQUEST)', request],
  ]);
});
