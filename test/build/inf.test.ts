import { describe, expect, it } from 'vitest';
import { readInf } from '../../src/build/inf/keywords.js';
import { readKeywords } from '../../src/build/keywords.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

/** A test's own lines start at line 5, in the install section. */
const HEAD = '[Manufacturer]\nMaker = M, NTamd64\n[M.NTamd64]\nDevice = I, PCI\\VEN_1\n';
const installing = (lines) => `${HEAD}[I]\n${lines}`;
/** The first of these lines is line 8. */
const adding = (lines) => installing(`AddReg = R\n[R]\n${lines}`);

function read(text) {
  const { keywords, notes } = readInf(text, 'a.inf');
  const outsideNdi = [...keywords].filter(([path]) => !/^ndi\\/i.test(path));
  return { values: Object.fromEntries(outsideNdi.map(([path, { data }]) => [path, data ?? null])), notes };
}

describe('the install section', () => {
  const writing = (name) => `[${name}]\nAddReg = "${name} values"\n[${name} values]\nHKR,,${name},,1\n`;

  it.each([
    ['NTx86, NTarm64, NTamd64', 'NTamd64'],
    ['NTamd64, NTamd64.6.1, NTamd64.6.2, NTamd64.10.0', 'NTamd64.10.0'],
    ['NTamd64.11.0, NTamd64.6.0', 'NTamd64.6.0'],
    ['NTamd64.6.2.1, NTamd64.6.1, NTamd64.6.1.0x3', 'NTamd64.6.1.0x3'],
    ['NTamd64.10.0...22000, NTamd64.10.0...27000, NTamd64.10.0...16299', 'NTamd64.10.0...22000'],
    ['NTamd64.10.0...28000, NTx86, NTamd64.10.0...27000', 'NTamd64.10.0...27000'],
    ['NTx86, NT$ARCH$', 'NT$ARCH$'],
  ])('of %s is that of %s', (list, chosen) => {
    const models = list.split(', ').map((name) => `[M.${name}]\nDevice = For${name}_, id\n${writing(`For${name}_`)}`);
    expect(read(`[Manufacturer]\n%Maker% = M, ${list}\n[M]\nDevice = X, id\n${models.join('')}`)).toEqual({
      values: { [`For${chosen.replace('$ARCH$', 'amd64')}_`]: '1' },
      notes: [],
    });
  });

  it.each([
    [['I', 'I.NTx86', 'I.NT', 'I.ntAMD64', 'I.NTarm64', 'I.NTamd64.HW'], 'I.ntAMD64'],
    [['I', 'I.NTx86', 'I.NT', 'I.NT.Services', 'I.NT.Interfaces'], 'I.NT'],
    [['I.NTarm64', 'I', 'I.HW', 'I.NTamd64.HW'], 'I'],
  ])('of %s is %s', (names, chosen) => {
    expect(read(HEAD + names.map(writing).join(''))).toEqual({ values: { [chosen]: '1' }, notes: [] });
  });

  it.each([
    ['AddReg = A, B', 'B'],
    ['addreg = "B", "A"', 'A'],
    ['AddReg = "A, B"', 'B'],
    ['AddReg = B\nAddReg = a,', 'A'],
    ['AddReg = A, \\ ; more\n  %Name%', 'B'],
    ['AddReg = "; C, D"', 'C'],
    ['AddReg = A\n[Other]\n[i]\nAddReg = B', 'B'],
    ['Needs = Other\n[Other]\nAddReg = A', 'A'],
    ['CopyFiles = A', undefined],
  ])('follows %j', (lines, X) => {
    const rest = '\n[A]\nHKR,,X,,A\n[B]\nHKR,,X,,B\n[; C, D]\nHKR,,X,,C\n[Strings]\nName = B';
    expect(read(installing(lines + rest))).toEqual({ values: X ? { X } : {}, notes: [] });
  });

  it('gives its own values', () => {
    expect(read(installing('*IfType = 0x6\nBusType = 5')).values).toEqual({ '*IfType': 6, BusType: '5' });
  });
});

describe.each(['\n', '\r\n'])('with %j', (newline) => {
  it.each([
    ['HKR,,X,,"a;b,""c""" ; comment, "', 'a;b,"c"'],
    ['hkr , "" , "X" , 0 ,  a  "b " c  ', 'a  b  c'],
    ['HKR,,X,,a=b', 'a=b'],
    ['HKR,,X,,""', ''],
    ['HKR,,X', ''],
    ['HKR,,X,0x20000,"%%Root%%\\"', '%Root%\\'],
    ['HKR,,X,,%12%\\a.sys', 'C:\\Windows\\System32\\drivers\\a.sys'],
    ['; not continued \\\nHKR,,X,,1', '1'],
    ['HKR,,X,0x10000,"a;\\"\\\n  ,b', ['a;\\', 'b']],
    ['HKR,,X,,%a;b%\n[Strings]\n"A;B" = one, two ; three', 'one, two'],
    ['HKR,,X,,"%A% %B%"\n[strings]\na = "%B%"\nb = 5%%', '%B% 5%'],
    ['HKR,,X,,%A%\n[Strings]\nA = "one\ntwo"', 'one\ntwo'],
    ['HKR,,X,,%A%%B%\n[Strings.0407]\nA=de\n[Strings]\nA=any\nB=!\n[Strings.0409]\nA=us', 'us!'],
    ['HKR,,X,0x00010001,0x10', 16],
    ['HKR,,X,65537,010', 10],
    ['HKR,,X,0x10001,-1', 0xffffffff],
    ['HKR,,X,0x10001,10,01,00,00', 0x110],
    ['HKR,,X,%Dword%,"7"\n[Strings]\nDword = 0x00010003', 7],
    ['HKR,,X,1,0a,FF,0x1', [10, 255, 1]],
    ['HKR,,X,0xB0001,1', null],
    ['HKR,,X,,1\nHKR,,x,,2', '2'],
    ['HKR,,X,,1\nHKR,,X,2,2', '1'],
    ['HKR,,X,0x20,1', undefined],
    ['HKR,,X,,1\nHKR,,X,0x20,2', '2'],
    ['HKR,,X,,1\nHKR,,x,4', undefined],
    ['HKR,,X,0x10,1', undefined],
    ['HKR,,X,0x10000,a,b\nHKR,,X,0x10008,B,c', ['a', 'b', 'c']],
    ['HKR,,X,1,0f,0f\n[I]\nBitReg = B\n[B]\nHKR,,X,1,0x10,0\nHKR,,X,,0x01,1', [0x1f, 0x0e]],
    ['HKLM,,X,,1', undefined],
    ['HKR,,X,,1\x1a\nHKR,,X,,2', '1'],
    ['HKR,NDI\\Params\\X,default,,1\nHKR,Ndi\\params\\X\\enum,default,,2', '1'],
    ['HKR,,X,,2\nHKR,Ndi\\params\\x,Default,,1', '2'],
    ['HKR,Ndi\\params\\X,Default,,1\nHKR,Ndi\\params\\X,Optional,,0', '1'],
    ['HKR,Ndi\\params\\X,Default,,1\nHKR,Ndi\\params\\X,optional,,"1"', undefined],
    ['HKR,Ndi\\params\\X,Default,,1\nHKR,Ndi\\params\\X,,4', undefined],
  ])('%j gives %j', (lines, X) => {
    expect(read(adding(lines).replaceAll('\n', newline))).toEqual({ values: X === undefined ? {} : { X }, notes: [] });
  });
});

it('keeps subkeys, with values or without', () => {
  expect(read(adding('HKR,A\\0\\,X,0x10001,8\nHKR,B,X,0x10,1')).values).toEqual({ 'A\\0\\X': 8, 'B\\': null });
});

it.each([
  [adding('HKR,,X,,%Gone%'), { X: '%Gone%' }, '8: %Gone% is not in [Strings]'],
  [adding('HKR,,X,dword,1'), { X: '1' }, '8: the flags dword are not a number'],
  [adding('HKR,,\\\nX,0x10001,ten'), {}, '8: ten is not a 32-bit number'],
  [adding('\nHKR,,X,0x10001,0x100000000'), {}, '9: 0x100000000 is not a 32-bit number'],
  [adding('HKR,,X,1,100'), {}, '8: 100 is not a list of hexadecimal bytes'],
  [adding('HKR,,X,,a,b'), { X: 'a' }, '8: X ends at the first comma'],
  [adding('HKR,,X,,"a\nHKR,,Y,,b'), { X: 'a', Y: 'b' }, '8: a quotation mark is not closed'],
  [adding('HRK,,X,,a'), {}, '8: this line does not start with a registry root'],
  [adding('#ifdef A'), {}, '8: a preprocessor line'],
  [installing('AddReg = Gone'), {}, '6: AddReg names [Gone], which is not in this file'],
  [`${HEAD}[I.NTx86]`, {}, '4: there is no section [I] for this platform'],
  [`${HEAD}Other = J, id\n[I]`, {}, '4: of several devices, the first is read: [I]'],
  [adding('HKR,,X,,1').replaceAll('amd64', 'arm64'), { X: '1' }, '2: no device is listed for NTamd64'],
  ['[A]\nHKR, Ndi\\Params\\X, default, , 1', { X: '1' }, '1: there is no [Manufacturer]'],
])('reports case %#', (text, values, note) => {
  expect(read(text)).toEqual({ values, notes: [expect.stringContaining(`a.inf:${note}`)] });
});

it('refuses a broken section name', () => {
  expect(() => read(`${HEAD}[I`)).toThrow("a.inf:5:1: a section's name lacks its ]");
});

it("reads the INF for x64, and gives the user's keywords its types", () => {
  const text = adding('HKR,,Mask,0x10001,1\nHKR,,Size,0x10001,1\nHKR,,Name,,é');
  const infs = [
    scratch.write('arm.inf', text.replaceAll('amd64', 'arm64').replace('é', 'arm')),
    scratch.write('x64.inf', Buffer.from(`\ufeff${text}`, 'utf16le')),
  ];
  const { defaults, overrides, notes } = readKeywords(infs, { mask: '0x10', Size: 'big', Other: '1' });
  expect(defaults.get('Name')).toEqual({ type: 'string', data: 'é' });
  expect([...overrides.values()].map(({ data }) => data)).toEqual([16, 'big', '1']);
  expect(notes).toEqual([expect.stringContaining('x64.inf was read'), expect.stringContaining('Size=big')]);
});

it("gives a software device the id by which it is installed, and leaves a PCI device's to the host", () => {
  const withId = (id, lines = '') => readKeywords([scratch.write('id.inf', adding(lines).replace('PCI\\VEN_1', id))]);
  expect(withId('root\\nic').defaults.get('MatchingDeviceId')).toEqual({ type: 'string', data: 'root\\nic' });
  expect([...withId('root\\nic', 'HKR,,componentid,,own').defaults.keys()]).toEqual([
    'componentid',
    'MatchingDeviceId',
  ]);
  expect(withId('PCI\\VEN_1')).toMatchObject({ pciId: 'PCI\\VEN_1', defaults: new Map() });
});
