// Our headers: the ways in which they are compiled, and the names in them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SYS_INCLUDE } from '#dist/build/headers.js';
import { KERNEL_FLAGS } from '#dist/build/host/link.js';
import { MINGW } from './mingw.js';
import { clang, compile, type Unit } from './unit.js';

const MSVC = 'x86_64-pc-windows-msvc';
/** These change the packing of whatever follows them. */
const PACKING = /^(pshpack\d+|poppack)\.h$/;
/** C's own words, the compiler's, and the host's, none of which Windows defines. */
const NOT_WINDOWS = /^(__|ndc_|NDC_|(char|short|int|long|signed|unsigned|float|double|void|va_list)$)/;

function latestVersion(folder: string): string {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.h'));
  const text = files.map((file) => readFileSync(join(folder, file), 'utf8')).join('\n');
  const versions = [...text.matchAll(/\bNDIS(6\d+)_MINIPORT\b/g)].map(([, digits]) => Number(digits));
  return `NDIS${Math.max(...versions)}_MINIPORT`;
}

/** Every public header in the folder, for the latest NDIS version, under each compiler that builds drivers or the host. */
export function ourUnits(folder: string): Unit[] {
  const found = readdirSync(folder).filter((file) => file.endsWith('.h') && !PACKING.test(file));
  const headers = [...new Set(['ndis.h', ...found])];
  const common = [`-I${folder}`, `-I${join(folder, '../../include')}`, '-DNDIS_MINIPORT_DRIVER', '-DNDIS_WDM'];
  common.push('-DNT_PROCESSOR_GROUPS', `-D${latestVersion(folder)}`);
  const flags = [...common, ...KERNEL_FLAGS];
  return [
    {
      name: 'clang for Windows',
      compiler: clang(MSVC),
      target: MSVC,
      flags: [...common, `-I${SYS_INCLUDE}`],
      headers,
    },
    { name: 'gcc for Windows', compiler: [`${MINGW}-gcc`], target: MINGW, flags, headers },
    { name: 'gcc for Linux', compiler: ['gcc'], target: 'x86_64-linux-gnu', flags, headers },
  ];
}

/** Each identifier and object-like macro that the unit has from the folder. What each one is, the probes find out. */
export function namesIn(unit: Unit, folder: string): string[] {
  const names = new Set<string>();
  let inside = false;
  for (const line of compile(unit, [], ['-E', '-dD']).split('\n')) {
    const file = /^# \d+ "(.*)"/.exec(line)?.[1];
    if (file !== undefined) inside = file.startsWith(folder);
    else if (inside) {
      const pattern = line.startsWith('#') ? /(?<=^#define )\w+(?= )/g : /\b[A-Za-z_]\w*/g;
      for (const name of line.match(pattern) ?? []) names.add(name);
    }
  }
  return [...names].filter((name) => !NOT_WINDOWS.test(name));
}
