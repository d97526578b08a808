import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildDriver } from '../../src/build/build.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();
const ENTRY = 'int DriverEntry(void *object, void *path);\n';
const SYS = 'ndis-conform build --sys';
let count = 0;

async function accountOf(files: Record<string, string>, defines: string[] = []) {
  const name = `nic${count++}`;
  for (const [file, text] of Object.entries(files)) scratch.write(`${name}/${file}`, text);
  return buildDriver(join(scratch.path, name), { defines }).then(
    () => 'it builds',
    (error: Error) => error.message.replaceAll(/\S*nic\d+\//g, ''),
  );
}

it.each([
  ['#include <ndisunheardof.h>', 'lack ndisunheardof.h', false],
  ['#include "version.h"', 'no include folder has version.h', false],
  ['NDIS_UNHEARD_OF a;', 'lack NDIS_UNHEARD_OF', false],
  ['#include <ndis.h>\nint a = sizeof(((NET_BUFFER *)0)->Unheard);', 'lack NET_BUFFER.Unheard', false],
  ['Mine a;', 'nothing declares Mine', false],
  ['#include <wdf.h>', 'uses WDF', false],
  ['#include <netadaptercx.h>', 'written for NetAdapterCx', false],
  ['PROTOCOL_BIND_ADAPTER_EX a;', 'protocol or filter edge', false],
  ['int a = EMPTY;', 'defines EMPTY as empty', false],
  ['#include <acpiioct.h>', 'acpiioct.h only for build --sys', true],
  ['#define OF(a, b) a.##b\nstruct { int b; } a; int c = sizeof OF(a, b);', "MSVC's dialect (##", true],
  ['const char *f(void) { return "in " __FUNCTION__; }', "MSVC's dialect (__FUNCTION__)", true],
  ['#include <ndis.h>\nvoid f(void) { __try {} __finally {} }', "MSVC's dialect", true],
  ['#include <stdint.h>\ntypedef unsigned uint64_t;', 'has its own uint64_t', true],
])('names the cause of %j, and the way forward', async (text, cause, sysHelps) => {
  const account = await accountOf({ 'a.c': `${text}\n${ENTRY}` }, ['EMPTY=']);
  expect(account.match(/^cause: .*/gm)).toEqual([expect.stringContaining(cause)]);
  expect(account).toContain('ndis-conform run --target X.sys');
  expect(account.includes(SYS)).toBe(sysHelps);
});

it('lists every failing file in a line, and an error in a header once', async () => {
  const many = (name: string) => `One ${name}1;\nTwo ${name}2;\nThree ${name}3;\n`;
  const shared = '#include "shared.h"\n';
  const files = { 'a.c': ENTRY, 'b.c': many('b'), 'c.c': many('c'), 'd.c': many('d'), 'e.c': many('e') };
  const account = await accountOf({ ...files, 'f.c': shared, 'g.c': shared, 'shared.h': 'Four f;' });
  expect(account.split('\n').slice(0, 8)).toEqual([
    expect.stringContaining('6 of 7 sources did not compile'),
    ...['b', 'c', 'd', 'e'].map((name) => `${name}.c:1:1: error: unknown type name 'One'`),
    "shared.h:1:1: error: unknown type name 'Four'",
    '  in f.c, g.c',
    'and 8 more errors, which build --verbose shows',
  ]);
});

it.each([
  'typedef int Count;\ntypedef short Count;',
  'typedef void Handler(int);\ntypedef void\nHandler(char *);',
  'extern int total;\nshort total;',
])('does not rename a type or a variable to get past %j', async (text) => {
  expect(await accountOf({ 'a.c': `${text}\n${ENTRY}` })).toContain('conflicting types');
});

it('points to --sys for a driver in C++', async () => {
  expect(await accountOf({ 'a.cpp': ENTRY })).toMatch(new RegExp(`a\\.cpp\\) are C\\+\\+[^]*${SYS}`));
});
