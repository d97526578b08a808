import { expect, it } from 'vitest';
import { infKeywords } from '../../src/build/inf.js';

const INF = String.raw`
[Manufacturer]
%Maker% = Models, NTamd64
[Models.NTamd64]
%One% = One.ndi, PCI\VEN_1
%Two% = Two.ndi, PCI\VEN_2
[One.ndi.NT]
AddReg = Common.reg, \
         One.reg
[Two.ndi.NT]
AddReg = Two.reg
[common.REG]
HKR, Ndi\Params\*VMQ,      default, 0, "1" ; a comment, with a comma
HKR, Ndi\Params\*VMQ,      ParamDesc, 0, "Queues"
HKR, Ndi\Params\*VMQ\enum, "0", 0, "Off"
hkr, NDI\params\Name,      Default, , "a;b,""c"""
HKR, Ndi\Params\Rings,     default, , %Rings%
HKR, NicSwitches\0, *NumVFs, 0x00010001, 8
HKR, , Magic, 0x00010001, 0x10
[One.reg]
HKR, Ndi\Params\Speed, default, , 10
[Two.reg]
HKR, Ndi\Params\Speed, default, , 100
[Strings]
Rings = "4"
`;

it.each(['\n', '\r\n'])("reads the first device's defaults", (newline) => {
  expect(Object.fromEntries(infKeywords(INF.replaceAll('\n', newline)))).toEqual({
    '*VMQ': '1',
    Name: 'a;b,"c"',
    Rings: '4',
    'NicSwitches\\0\\*NumVFs': '8',
    Magic: '16',
    Speed: '10',
  });
});

it('reads every section of a fragment that installs nothing', () => {
  expect([...infKeywords('[A]\nHKR, Ndi\\Params\\X, default, , 1')]).toEqual([['X', '1']]);
});
