// Has the C compiler say what a header makes of the structures and constants that the TypeScript side describes.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { compile } from '../../src/build/compiler.js';
import { OID, STATUS } from '../../src/ndis/constants.js';
import * as structures from '../../src/ndis/structures.js';

/** A C expression, and the value that it should have. */
export type Claim = [expression: string, value: number];

export const LAYOUTS = Object.values(structures);

export const REVISIONS = {
  NDIS_RECEIVE_FILTER_FIELD_PARAMETERS: [1, 2],
  NDIS_RECEIVE_FILTER_PARAMETERS: [1, 2],
  NDIS_RECEIVE_QUEUE_PARAMETERS: [1, 2],
  NDIS_RECEIVE_FILTER_CAPABILITIES: [1, 2],
  NDIS_NIC_SWITCH_CAPABILITIES: [1, 2],
  NDIS_OFFLOAD_PARAMETERS: [3],
};

/** Each revision that came after NDIS 6.30. For its claims, give `layoutClaims` the version. */
export const LATER_LAYOUTS = LAYOUTS.flatMap((layout) =>
  Object.entries(layout.since).map(([revision, version]) => ({ layout, version, revision: Number(revision) })),
);

export const CONSTANTS: Claim[] = [
  ...Object.entries(OID).map(([name, value]): Claim => [`OID_${name}`, value]),
  ...Object.entries(STATUS).map(([name, value]): Claim => [`NDIS_STATUS_${name}`, value]),
];

export function sizeMacro(name: string, revision: number) {
  return `NDIS_SIZEOF_${name.slice('NDIS_'.length)}_REVISION_${revision}`;
}

/** @param revisionSize Gives the C expression for the size of a revision. */
export function layoutClaims(
  layout,
  revisionSize: (name: string, revision: number) => string,
  version = '6.30',
): Claim[] {
  const { name } = layout;
  const revisions = layout.revisions.filter((revision) => revision <= layout.revisionAt(version));
  return [
    [`sizeof(${name})`, layout.sizeAt(version)],
    ...[...layout.membersAt(version)].flatMap(([member, { offset, size }]): Claim[] => [
      [`offsetof(${name}, ${member})`, offset],
      [`sizeof(((${name} *)0)->${member})`, size],
    ]),
    ...revisions.map((revision) => [revisionSize(name, revision), layout.revisionSize(revision)]),
  ];
}

/** Evaluates the claims' expressions, as 32 bits. Returns a function that puts those values into any of the claims. */
export async function evaluateInC(scratch, header: string, flags: string[], claims: Claim[]) {
  const lines = claims.map(([expression]) => `printf("%u\\n", (unsigned)(${expression}));`);
  const source = `#include <stdio.h>\n#include "${header}"\nint main(void) {\n${lines.join('\n')}\nreturn 0;\n}\n`;
  const program = join(scratch.path, 'layouts.exe');
  await compile([...flags, scratch.write('layouts.c', source), '-o', program]);
  const values = execFileSync(program, { encoding: 'utf8' }).trim().split(/\s+/);
  const inC = new Map(claims.map(([expression], i) => [expression, Number(values[i])]));
  return (some: Claim[]) => some.map(([expression]) => [expression, inC.get(expression)]);
}
