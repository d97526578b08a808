import { cpSync, readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../src/files/package.js';
import { cli, scratchFolder, vectorFile } from '../support/cli.js';

const INF = `[Values]
HKR,,Dword,0x10001,0x10
HKR,,Digits,,10
HKR,,Text,,"é€"
HKR,,Empty,,""
HKR,,List,0x10000,a,b
HKR,,Bytes,1,00,ff
HKR,,Qword,0xB0001,1
HKR,,Given,0x10001,1
HKR,,Written,,old`;

const scratch = scratchFolder();
let printed;

beforeAll(() => {
  cpSync(packagePath('test/host/software'), scratch.path, { recursive: true });
  cpSync(packagePath('test/host/configuration.c'), `${scratch.path}/configuration.c`);
  const source = readFileSync(`${scratch.path}/miniport.c`, 'utf8');
  const call = 'VOID PrintKeywords(NDIS_HANDLE);\nPrintKeywords(Handle);\n$&';
  scratch.write('miniport.c', source.replace('Adapters[AdapterCount++] = Handle;', call));
  scratch.write('a.inf', INF);
  scratch.write('ndis-conform.json', { target: '.', build: { keywords: { Given: '0x11' } } });
  cli(['run', scratch.write('vectors.json', vectorFile({}))], scratch.path);
  printed = readFileSync(`${scratch.path}/keywords.txt`, 'utf8');
});

test.each([
  ['Dword', '16', '16', '16'],
  ['Digits', '10', '16', 'string 31 30'],
  ['Text', '0', '0', 'string e9 20ac'],
  ['Empty', '0', '0', 'string'],
  ['List', 'multi 61 0 62 0 0', 'multi 61 0 62 0 0', 'multi 61 0 62 0 0'],
  ['Bytes', 'binary 0 ff', 'binary 0 ff', 'binary 0 ff'],
  ['Qword', 'absent', 'absent', 'absent'],
  ['Given', '17', '17', '17'],
  ['Written', '32', '32', '32'],
  ['NdisVersion', '393305', '393305', '393305'],
])('%s is %s as an integer, %s as a hex integer, and otherwise %s', (name, integer, hex, other) => {
  for (const [type, value] of [integer, hex, other, other, other].entries())
    expect(printed).toContain(`${name} as ${type}: ${value}\n`);
});
