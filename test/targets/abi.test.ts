import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../src/build/compiler.js';
import { packagePath } from '../../src/files/package.js';
import {
  BASIC_KIND,
  CAPABILITY_KIND,
  FURTHER_KIND,
  NDIS_VERSION_KIND,
  PACKET_FILTERS_KIND,
} from '../../src/ndis/adapter.js';
import { encodeBasicInfo } from '../../src/ndis/basic.js';
import { REQUEST_TYPE, STATUS } from '../../src/ndis/constants.js';
import { CONTROL, FEATURE_NAMES, featureBits, RETURN_ORDERS } from '../../src/ndis/features.js';
import { ABI_EVENT, ABI_INTERFACE, ABI_LAYOUTS, ABI_NDIS } from '../../src/targets/native/abi.js';
import { ABI_VERSION } from '../../src/targets/native/library.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

const macros = (prefix: string, values: Record<string, number>) =>
  Object.entries(values).map(([name, value]): [string, number] => [
    `NDC_${prefix}_${name
      .replace('.', '')
      .replace(/(?<=[a-z])[A-Z]/g, '_$&')
      .toUpperCase()}`,
    value,
  ]);

const { SUCCESS, PENDING, NOT_SUPPORTED } = STATUS;
const CONSTANTS = [
  ...macros('ABI', { version: ABI_VERSION }),
  ...macros('NDIS', ABI_NDIS),
  ...macros('INTERFACE', ABI_INTERFACE),
  ...macros('EVENT', ABI_EVENT),
  ...macros('CAPS', {
    ...CAPABILITY_KIND,
    ...FURTHER_KIND,
    packetFilters: PACKET_FILTERS_KIND,
    ndisVersion: NDIS_VERSION_KIND,
    basic: BASIC_KIND,
  }),
  ...macros('FEATURE', Object.fromEntries(FEATURE_NAMES.map((name) => [name, featureBits([name])]))),
  ...macros('KEYWORD', { unread: 0xffffffff }),
  ...macros('CONTROL', CONTROL),
  ...macros('RETURN', Object.fromEntries(RETURN_ORDERS.map((name, index) => [name, index]))),
  ...macros('REQUEST', REQUEST_TYPE),
  ...macros('STATUS', { SUCCESS, PENDING, NOT_SUPPORTED }),
];

/** Where encodeBasicInfo puts each member. */
const BASIC_INFO = encodeBasicInfo({
  permanentAddress: 0xa1_0000000000,
  macOptions: 0xa2,
  read: { '*PriorityVLANTag': 0xa3, VlanID: 0xa4 },
});
const ndc_basic_info = {
  sizeof: BASIC_INFO.length,
  ...Object.fromEntries(
    ['permanent_address', 'mac_options', 'priority_vlan_tag', 'vlan_id'].map((name, i) => [
      name,
      BASIC_INFO.indexOf(0xa1 + i),
    ]),
  ),
};

const LAYOUTS = Object.entries({ ...ABI_LAYOUTS, ndc_basic_info }).flatMap(([type, members]) =>
  Object.entries(members).map(([member, value]): [string, number] => [
    member === 'sizeof' ? `sizeof(${type})` : `offsetof(${type}, ${member})`,
    value,
  ]),
);

function confirm(name: string, claims: [string, number][]) {
  const assertions = claims.map(
    ([expression, value]) => `_Static_assert(${expression} == ${value}u, "${expression}");`,
  );
  const source = scratch.write(
    name,
    ['#include <stddef.h>', '#include "ndis_conform.h"', ...assertions, ''].join('\n'),
  );
  return compile(['-fsyntax-only', '-Wall', '-Wextra', '-I', packagePath('native/include'), source]);
}

test('the compiler confirms every size, offset and constant', async () => {
  expect(await confirm('right.c', [...LAYOUTS, ...CONSTANTS])).toBe('');
});

test('the compiler rejects a wrong one', async () => {
  await expect(confirm('wrong.c', [['sizeof(ndc_request)', 1]])).rejects.toThrow(/static.assert/i);
});

test('every numeric constant of the header is among them', () => {
  const header = readFileSync(packagePath('native/include/ndis_conform.h'), 'utf8');
  const defined = [...header.matchAll(/^#define (NDC_\w+) \d/gm)].map(([, name]) => name);
  expect(CONSTANTS.map(([name]) => name).sort()).toEqual(defined.sort());
});
