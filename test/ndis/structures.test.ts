import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { compile } from '../../src/build/compiler.js';
import { packagePath } from '../../src/files/package.js';
import { OID, STATUS } from '../../src/ndis/constants.js';
import * as structures from '../../src/ndis/structures.js';
import { scratchFolder } from '../support/cli.js';

const HEADER = readFileSync(packagePath('native/example/ndis_types.h'), 'utf8');
const LAYOUTS = Object.values(structures);

// The last member of each revision, where the header has no NDIS_SIZEOF_ macro and it is not the whole structure.
const LAST_MEMBERS = { 'NDIS_NIC_SWITCH_CAPABILITIES 1': 'NdisReserved3' };
const REVISIONS = {
  NDIS_RECEIVE_FILTER_FIELD_PARAMETERS: [1, 2],
  NDIS_RECEIVE_FILTER_PARAMETERS: [1, 2],
  NDIS_RECEIVE_QUEUE_PARAMETERS: [1, 2],
  NDIS_RECEIVE_FILTER_CAPABILITIES: [1, 2],
  NDIS_NIC_SWITCH_CAPABILITIES: [1, 2],
  NDIS_OFFLOAD_PARAMETERS: [3],
};

function revisionExpression(name, revision) {
  const macro = `NDIS_SIZEOF_${name.slice('NDIS_'.length)}_REVISION_${revision}`;
  const last = LAST_MEMBERS[`${name} ${revision}`];
  return HEADER.includes(macro) ? macro : last ? `SIZEOF_THROUGH(${name}, ${last})` : `sizeof(${name})`;
}

/** C expressions, each with the value that the TypeScript side gives it. */
function claimsOf(layout) {
  const { name } = layout;
  return [
    [`sizeof(${name})`, layout.size],
    ...[...layout.members].flatMap(([member, { offset, size }]) => [
      [`offsetof(${name}, ${member})`, offset],
      [`sizeof(((${name} *)0)->${member})`, size],
    ]),
    ...(REVISIONS[name] ?? [1]).map((revision) => [revisionExpression(name, revision), layout.revisionSize(revision)]),
  ];
}

const CONSTANTS = [
  ...Object.entries(OID).map(([name, value]) => [`OID_${name}`, value]),
  ...Object.entries(STATUS)
    .map(([name, value]) => [`NDIS_STATUS_${name}`, value])
    .filter(([name]) => HEADER.includes(`#define ${name} `)),
];

const scratch = scratchFolder();
let inC;

beforeAll(async () => {
  const expressions = [...LAYOUTS.flatMap(claimsOf), ...CONSTANTS].map(([expression]) => expression);
  const lines = expressions.map((expression) => `printf("%lu\\n", (unsigned long)(${expression}));`);
  const source = `#include <stdio.h>\n#include "ndis_types.h"\nint main(void) {\n${lines.join('\n')}\nreturn 0;\n}\n`;
  const program = join(scratch.path, 'layouts.exe');
  await compile(['-I', packagePath('native/example'), scratch.write('layouts.c', source), '-o', program]);
  const values = execFileSync(program, { encoding: 'utf8' }).trim().split(/\s+/);
  inC = new Map(expressions.map((expression, i) => [expression, Number(values[i])]));
});

const confirmed = (claims) => claims.map(([expression]) => [expression, inC.get(expression)]);

describe.each(LAYOUTS)('$name', (layout) => {
  test('has the sizes and offsets that the C compiler gives it', () => {
    expect(claimsOf(layout)).toEqual(confirmed(claimsOf(layout)));
  });

  test('has the latest revision of NDIS 6.30', () => {
    expect(layout.revisionAt('6.30')).toBe(REVISIONS[layout.name]?.at(-1) ?? 1);
  });
});

test('OIDs and statuses have the numbers of the C header', () => {
  expect(CONSTANTS).toEqual(confirmed(CONSTANTS));
});
