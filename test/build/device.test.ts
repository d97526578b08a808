import koffi from 'koffi';
import { expect, it } from 'vitest';
import { buildDeviceModel } from '../../src/build/device.js';
import { packagePath } from '../../src/files/package.js';
import { cli, scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

const model = (vendor: string) =>
  `#include <ndc_device.h>\nstatic const ndc_device_model model = {.vendor_id = ${vendor}};\nconst ndc_device_model *const ndc_device = &model;\n`;

async function vendorOf(path: string) {
  const library = koffi.load((await buildDeviceModel([path])).library);
  return koffi.decode(koffi.decode(library.symbol('ndc_device', 'void *'), 'void *'), 'uint16_t');
}

it("builds the example's model, once", async () => {
  const build = () => buildDeviceModel([packagePath('native/example-miniport/device')]);
  const first = await build();
  expect(first).toMatchObject({ sources: 2, warnings: '' });
  expect(await build()).toEqual(first);
});

it("reads the driver's headers as the driver does, with its project's settings", async () => {
  scratch.write(
    'nic/nic.vcxproj',
    `<Project><ItemGroup><ClCompile Include="a.c"><PreprocessorDefinitions>BASE=0x100</PreprocessorDefinitions>
     <AdditionalIncludeDirectories>inc</AdditionalIncludeDirectories></ClCompile></ItemGroup></Project>`,
  );
  scratch.write('nic/a.c', '');
  scratch.write('nic/inc/Regs.h', '#include <ndis.h>\ntypedef struct { unsigned long low; ULONG high; } SLOT;\n');
  scratch.write('nic/model/deep/a.c', `#include "regs.h"\n${model('BASE + sizeof(SLOT)')}`);
  expect(await vendorOf(`${scratch.path}/nic/model`)).toBe(0x108);
});

it('finds a header in the next folder', async () => {
  scratch.write('plain/one/driver/regs.h', '#define VENDOR 7\n');
  expect(await vendorOf(scratch.write('plain/one/model/a.c', `#include "regs.h"\n${model('VENDOR')}`))).toBe(7);
});

it.each([
  ['int unrelated;', 'nothing defines the pointer ndc_device'],
  [`${model('1')}void KeNothing(void);\nvoid call(void) { KeNothing(); }`, 'nothing defines KeNothing'],
  [model('1UL << 40'), 'shift count'],
])('says what is wrong with a model: %#', async (text, message) => {
  await expect(buildDeviceModel([scratch.write('bad/one/model/a.c', text)])).rejects.toThrow(message);
});

it('is what `build` makes of a folder with nothing else', () => {
  scratch.write('alone/model/a.c', model('1'));
  expect(cli(['build', 'alone/model'], scratch.path).stdout).toMatch(
    /^Built model\.\w+: a device model, from 1 source\nNext: .* --device \.\/model\.\w+\n$/,
  );
});
