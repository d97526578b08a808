import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { scratchFolder } from '../support/cli.js';
import { CONSTANTS, evaluateInC, layoutClaims, LAYOUTS, REVISIONS, sizeMacro } from './c-layouts.js';

const HEADER = readFileSync(packagePath('native/example/ndis_types.h'), 'utf8');

// The last member of each revision, where the header has no NDIS_SIZEOF_ macro and it is not the whole structure.
const LAST_MEMBERS = { 'NDIS_NIC_SWITCH_CAPABILITIES 1': 'NdisReserved3' };

function revisionExpression(name, revision) {
  const macro = sizeMacro(name, revision);
  const last = LAST_MEMBERS[`${name} ${revision}`];
  return HEADER.includes(macro) ? macro : last ? `SIZEOF_THROUGH(${name}, ${last})` : `sizeof(${name})`;
}

const claimsOf = (layout) => layoutClaims(layout, revisionExpression);
const constants = CONSTANTS.filter(([name]) => name.startsWith('OID_') || HEADER.includes(`#define ${name} `));

const scratch = scratchFolder();
let confirmed;

beforeAll(async () => {
  const claims = [...LAYOUTS.flatMap(claimsOf), ...constants];
  confirmed = await evaluateInC(scratch, 'ndis_types.h', ['-I', packagePath('native/example')], claims);
});

describe.each(LAYOUTS)('$name', (layout) => {
  test('has the sizes and offsets that the C compiler gives it', () => {
    expect(claimsOf(layout)).toEqual(confirmed(claimsOf(layout)));
  });

  test('has the latest revision of NDIS 6.30', () => {
    expect(layout.revisionAt('6.30')).toBe(REVISIONS[layout.name]?.at(-1) ?? 1);
  });
});

test('OIDs and statuses have the numbers of the C header', () => {
  expect(constants).toEqual(confirmed(constants));
});
