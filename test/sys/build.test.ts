import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildSys } from '../../src/build/sys/build.js';
import { packagePath } from '../../src/files/package.js';
import { BIN, cli, scratchFolder, vectorFile } from '../support/cli.js';

const scratch = scratchFolder();
let count = 0;

const entry = (body = '') =>
  `EXTERN_C NTSTATUS DriverEntry(PDRIVER_OBJECT object, PUNICODE_STRING path) { ${body}\nreturn 0; }\n`;
const PLAIN = `#include <ndis.h>\n${entry()}`;

/** A new folder with these files. */
function project(files: Record<string, string>) {
  const name = `nic${count++}`;
  for (const [file, text] of Object.entries(files)) scratch.write(`${name}/${file}`, text);
  return join(scratch.path, name);
}

const bytesOf = (path: string) => readFileSync(path, 'latin1');

describe("MSVC's dialect", () => {
  it.each([
    ['## that makes no token', '#define OF(a, b) a->##b', 'OF(object, Flags) = 1;'],
    ['an empty __VA_ARGS__', '#define SAY(f, ...) DbgPrint(f, __VA_ARGS__)', 'SAY("x");'],
    ['its own fixed-width types', 'typedef CHAR int8_t; typedef ULONG uint64_t; C_ASSERT(sizeof(uint64_t) == 4);', ''],
    ['its own spelling of a type of ours', 'typedef signed char CHAR;', 'CHAR c = 0;'],
    ['long as LONG', 'ULONG f(void); unsigned long f(void) { return 1ui32; } C_ASSERT(sizeof(long) == 4);', ''],
    ['a definition unlike its prototype', 'int f(PVOID p);\nint f(PULONG p) { return *p; }', 'f(object);'],
    [
      'try and except',
      '',
      'try { DbgPrint("a"); leave; } except (EXCEPTION_EXECUTE_HANDLER) { return GetExceptionCode(); }',
    ],
    ['try and finally', '', 'try { DbgPrint("a"); } finally { DbgPrint("%d", AbnormalTermination()); }'],
    ['pragmas', '#pragma alloc_text(PAGE, Later)\n#pragma warning(disable: 4100)\n#pragma code_seg("INIT")', ''],
    [
      'annotations that no header lists',
      'void f(_Inout_updates_opt_z_(n) char *p, _Post_maybez_ int n);',
      '__annotation(L"a");',
    ],
    [
      'intrinsics',
      '#include <intrin.h>',
      'ULONG i; long n = 0; _BitScanForward(&i, _byteswap_ulong(_InterlockedIncrement(&n))); __stosd(&i, 0, 1);',
    ],
    ['a frame of many pages', '', 'char big[20000]; DbgPrint(big);'],
  ])('takes %s', async (_, top, body) => {
    expect((await buildSys(project({ 'a.c': `#include <ndis.h>\n${top}\n${entry(body)}` }))).missing).toEqual([]);
  });

  it('takes C++ that only MSVC allows', async () => {
    const top = 'class Base { void operator delete(void *) {} };\nstruct Derived : Base { virtual ~Derived() {} };';
    const body =
      'Derived d; void take(int, unsigned short (*)(int)); DbgPrint("= unsigned int(s)", 2 * unsigned short(path->Length));';
    const { image } = await buildSys(project({ 'a.cpp': `#include <ndis.h>\n${top}\n${entry(body)}` }));
    expect(bytesOf(image)).toContain('= unsigned int(s)');
  });

  it.each(['a.c', 'a.cpp'])("joins a function's name to a string in %s", async (file) => {
    const text = `#include <ndis.h>\n#define SAY(text) DbgPrint("nic: " text)\n${entry('SAY(__FUNCTION__ " begins");')}`;
    expect(bytesOf((await buildSys(project({ [file]: text }))).image)).toContain('nic: DriverEntry begins\0');
  });

  it.each(['a.c', 'a.cpp'])('has headers that %s can include all at once', async (file) => {
    const names = 'ndis ntstrsafe intsafe acpiioct windef ntverp stdio stdlib ctype wchar malloc new stdint emmintrin';
    const includes = names.split(' ').map((name) => `#include <${name}.h>\n`);
    const body = 'static UNICODE_STRING name = RTL_CONSTANT_STRING(L"a"); NDIS_STRING other = NDIS_STRING_CONST("b");';
    expect((await buildSys(project({ [file]: includes.join('') + entry(body) }))).warnings).toBe('');
  });

  it("prefers a project's header to one of our C runtime", async () => {
    const files = {
      'inc/stdlib.h': '#define OWN "the own stdlib"',
      'a.c': `#include <ndis.h>\n#include <stdlib.h>\n${entry('DbgPrint(OWN);')}`,
    };
    expect(bytesOf((await buildSys(project(files))).image)).toContain('the own stdlib');
  });
});

describe('the image', () => {
  it('imports each name from its module, and the names that the host lacks are listed', async () => {
    const calls = 'NdisMSleep(1); KeStallExecutionProcessor(1); ZwUnheardOf();';
    const { image, missing } = await buildSys(
      project({ 'a.c': `#include <ndis.h>\nvoid ZwUnheardOf(void);\n${entry(calls)}` }),
    );
    const listing = bytesOf(image).match(/[\w.]+(?=\0)/g);
    expect(missing).toEqual(['ZwUnheardOf']);
    expect(listing).toEqual(
      expect.arrayContaining(['NDIS.SYS', 'HAL.dll', 'ntoskrnl.exe', 'NdisMSleep', 'ZwUnheardOf']),
    );
  });

  it.each([
    ['Debug', '', 'plain'],
    ['Release', '', 'optimized'],
    ['Release', '<Optimization>Disabled</Optimization>', 'plain'],
    ['Debug', '<AdditionalOptions>/O2</AdditionalOptions>', 'optimized'],
  ])('of %s with %j is %s', async (configuration, metadata, expected) => {
    const folder = project({
      'a.vcxproj': `<Project><ItemGroup><ClCompile Include="a.c">${metadata}</ClCompile></ItemGroup></Project>`,
      'a.c': `#include <ndis.h>\n${entry('\n#ifdef __OPTIMIZE__\nDbgPrint("is optimized");\n#else\nDbgPrint("is plain");\n#endif')}`,
    });
    expect(bytesOf((await buildSys(folder, { configuration })).image)).toContain(`is ${expected}`);
  });

  it('comes from the cache until a source changes', async () => {
    const folder = project({ 'a.c': PLAIN });
    const { image } = await buildSys(folder);
    expect((await buildSys(folder)).image).toBe(image);
    scratch.write(`nic${count - 1}/a.c`, `${PLAIN}int more;`);
    expect((await buildSys(folder)).image).not.toBe(image);
  });
});

describe('the command', () => {
  const build = (...words: string[]) => cli(['build', '--sys', ...words], scratch.path);
  const INF = 'HKR,,Speed,,"10"\r\n';

  it('writes the image, the PDB that it names, and the INF', () => {
    const { stdout } = build(project({ 'main.c': PLAIN, 'net.inf': INF }), '-o', 'out/my nic.sys', '--keyword', 'A=1');
    expect(stdout).toMatch(/Next: ndis-conform run --target .out\/my nic.sys. --keyword A=1\n/);
    expect(bytesOf(join(scratch.path, 'out/my nic.sys'))).toMatch(/RSDS[^]{20}my nic\.pdb\0/);
    expect(bytesOf(join(scratch.path, 'out/my nic.pdb'))).toContain('main.c');
    expect(bytesOf(join(scratch.path, 'out/my nic.inf'))).toContain(INF);
  });

  it("replaces or removes its own copy of the INF, and leaves the user's file alone", () => {
    const folder = project({ 'a.c': PLAIN, 'net.inf': INF });
    const place = join(scratch.path, 'x.inf');
    build(folder, '-o', 'x.sys');
    build(folder, '-o', 'x.sys', '--inf', scratch.write('other.inf', 'HKR,,Other,,"1"'));
    expect(bytesOf(place)).toContain('Other');
    scratch.write('x.inf', '; mine');
    expect(build(folder, '-o', 'x.sys').stdout).toMatch(/x\.inf is not ours to replace[^]*--inf nic\d+\/net\.inf/);
    expect(bytesOf(place)).toBe('; mine');
    rmSync(place);
    build(folder, '-o', 'x.sys');
    build(project({ 'a.c': PLAIN }), '-o', 'x.sys');
    expect(existsSync(place)).toBe(false);
  });

  it('leaves a device model out, and names it for run', () => {
    const { stdout } = build(packagePath('native/example-miniport'));
    expect(stdout).toMatch(/left out of the image: .*device\.c, .*engine\.c\n/);
    expect(stdout).toMatch(/--target \.\/example-miniport\.sys --device .*example-miniport\/device.?\n/);
  });

  it("tells a model's files from the driver's in one folder", () => {
    const folder = project({
      'a.c': `#include <ndis.h>\nint crc(void);\n${entry('crc();')}`,
      'crc.c': 'int crc(void) { return 1; }',
      'engine.c': '#include <unistd.h>\nint crc(void);\nint match(void) { return crc(); }',
      'model.c': '#include <ndc_device.h>\nint match(void);\nconst ndc_device_model *const ndc_device = (void *)match;',
    });
    expect(build(folder).stdout).toMatch(
      /from 2 sources\n.* --device \S*crc\.c --device \S*engine\.c --device \S*model\.c\n/,
    );
  });

  it.each([
    [{ 'a.c': PLAIN }, ['--sanitize'], '--sanitize does not go with --sys'],
    [{ 'a.c': PLAIN }, ['-o', 'a.so'], 'ends in .sys'],
    [{ 'a.c': 'int a;' }, [], 'it has no DriverEntry'],
    [{ 'a.cpp': 'int DriverEntry() { return 0; }' }, [], 'it has to be extern "C"'],
    [{ 'a.cpp': `#include <ndis.h>\nvoid Gone(int);\n${entry('Gone(1);')}` }, [], 'Gone(int)'],
    [
      { 'a.c': `#include <wdf.h>\n${entry()}`, 'b.c': 'NOWHERE b;' },
      [],
      /2 of 2 sources[^]*b\.c:1:[^]*uses WDF[^]*--target X\.sys/,
    ],
  ])('says why it cannot build: %#', (files, words, message) => {
    const { status, stderr } = build(project(files), ...words);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });

  it.each([
    [{ PATH: '', ProgramFiles: '', CLANG: '' }, 'clang was not found: install them'],
    [{ LLD_LINK: 'nowhere' }, 'LLD_LINK names nowhere'],
  ])('says which tool is missing: %j', (variables, message) => {
    const { status, stderr } = spawnSync(process.execPath, [BIN, 'build', '--sys', project({ 'a.c': PLAIN })], {
      env: { ...process.env, ...variables },
      encoding: 'utf8',
    });
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});

it.each(['Debug', 'Release'])('a miniport in C++ builds for %s, and runs vectors', (configuration) => {
  const built = cli(
    ['build', '--sys', packagePath('test/sys/cpp'), '--configuration', configuration, '-v'],
    scratch.path,
  );
  expect(built).toMatchObject({ status: 0, stderr: '' });
  const arrives = { receive: { vlan: { id: 100, priority: 3 } }, expect: { queue: 0 } };
  // The miniport drops this one on purpose, which shows that its own code decides.
  const lost = { receive: { destination: '02:00:00:00:00:ee' }, expect: { queue: 0 } };
  const vectors = scratch.write(
    'vectors.json',
    vectorFile({ id: 'arrives', steps: [arrives, arrives] }, { id: 'lost', steps: [lost] }),
  );
  const run = cli(['run', vectors, '--target', 'cpp.sys', '--strict', '--json', 'report.json'], scratch.path);
  expect(run).toMatchObject({ status: 1, stderr: expect.not.stringContaining('error') });
  expect(JSON.parse(readFileSync(join(scratch.path, 'report.json'), 'utf8')).results).toMatchObject([
    { id: 'arrives', verdict: 'pass' },
    { id: 'lost', verdict: 'fail' },
  ]);
});
