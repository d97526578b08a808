import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildDriver } from '../../src/build/build.js';
import { packagePath } from '../../src/files/package.js';
import { runVectors } from '../../src/session/run.js';
import { selectVectors } from '../../src/vectors/select.js';
import { scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
const SOFTWARE = packagePath('test/host/software');
const entry = (body: string) => `NTSTATUS DriverEntry(PDRIVER_OBJECT object, PUNICODE_STRING path) { ${body} }\n`;

it('gives a driver its own definitions of names that the host has, and the host keeps its own', async () => {
  scratch.write(
    'shim/own.c',
    `#include <ndis.h>
     typedef struct _KDPC { int own; } KDPC;
     ULONG RtlGetVersion(ULONG number) { return number + 1; }
     VOID KeStallExecutionProcessor(ULONG time) { *(volatile int *)0 = time; }
     SIZE_T RtlCompareMemory(const void *left, const void *right, SIZE_T length) { return 42; }
     VOID IoFreeMdl(PMDL mdl) { *(volatile int *)0 = 0; }
     PMDL IoAllocateMdl() { return *(PMDL volatile *)0; }`,
  );
  scratch.write(
    'shim/entry.c',
    `#include <ndis.h>
     ULONG RtlGetVersion(ULONG number);
     NTSTATUS Inner(PDRIVER_OBJECT object, PUNICODE_STRING path);
     #undef DriverEntry
     ${entry('return RtlCompareMemory("", "", 0) == 42 && RtlGetVersion(1) == 2 ? Inner(object, path) : STATUS_UNSUCCESSFUL;')}`,
  );
  const build = { sources: [join(scratch.path, 'shim')], defines: ['DriverEntry=Inner'] };
  const vectors = selectVectors([scratch.write('plain.json', vectorFile({}))]);
  expect((await runVectors(vectors, { target: SOFTWARE, build })).results).toMatchObject([{ verdict: 'pass' }]);
});

it('compiles as 6.30 a driver that fails at its own later version', async () => {
  const text = `#define NDIS660_MINIPORT\n#include <ndis.h>\n#if NDIS_SUPPORT_NDIS650\nNDIS_UNHEARD_OF a;\n#endif\n${entry('return 0;')}`;
  scratch.write('later/a.c', text);
  const { notes } = await buildDriver(join(scratch.path, 'later'));
  expect(notes).toContainEqual(expect.stringMatching(/compiled as for NDIS 6\.30.*NDIS_UNHEARD_OF/));
});

it('says which functions went with a C++ file, and does not build without its variables', async () => {
  scratch.write(
    'mixed/a.c',
    `#include <ndis.h>\nextern int Limit;\nint Count(int);\n${entry('return Count(ARGUMENT);')}`,
  );
  scratch.write('mixed/b.cpp', 'extern "C" {\nint Limit = 3;\nint Count(int n) { return n; }\n}\n');
  const build = (argument: string) => buildDriver(join(scratch.path, 'mixed'), { defines: [`ARGUMENT=${argument}`] });
  const { missing, notes } = await build('1');
  expect([missing, notes[0]]).toEqual([[], expect.stringMatching(/b\.cpp is left out.*--sys.*needs its Count/)]);
  await expect(build('Limit')).rejects.toThrow(/needs Limit from .*b\.cpp[^]*build --sys/);
});
