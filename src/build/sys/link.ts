// Linking a driver image. No import library is at hand, so each is made from the names that the driver lacks.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../files/errors.js';
import { runTool, ToolError } from '../compiler.js';
import { hostExports } from '../host/exports.js';
import type { Tool } from './tools.js';

const FLAGS = [
  '/machine:x64',
  '/driver',
  '/subsystem:native,6.02',
  '/entry:GsDriverEntry',
  '/nodefaultlib',
  '/dynamicbase',
  '/nxcompat',
  '/debug',
  '/opt:ref,noicf',
  '/errorlimit:0',
  '/pdbaltpath:%_PDB%',
  // A driver defines operator delete with the size or without it. An argument too many does no harm.
  '/alternatename:??3@YAXPEAX_K@Z=??3@YAXPEAX@Z',
  '/alternatename:??_V@YAXPEAX_K@Z=??_V@YAXPEAX@Z',
];

function moduleOf(name: string): string {
  if (name.startsWith('Ndis')) return 'NDIS.SYS';
  if (name.startsWith('ConvertInterface')) return 'NETIO.SYS';
  return /^(Hal[A-Z]|KeStallExecutionProcessor$|KeQueryPerformanceCounter$)/.test(name) ? 'HAL.dll' : 'ntoskrnl.exe';
}

export interface Linked {
  /** The imports that the host lacks. */
  readonly missing: readonly string[];
  readonly warnings: string;
}

/** Writes the image, and its PDB beside it. */
export async function linkImage(
  linker: Tool,
  objects: readonly string[],
  scratch: string,
  image: string,
): Promise<Linked> {
  const run = (parameters: readonly string[]): Promise<string> => {
    // A large project's objects do not fit on a command line of Windows.
    const file = join(scratch, 'link.rsp');
    writeFileSync(file, parameters.map((word) => `"${word}"`).join('\n'));
    return runTool('the linker', [...linker.command, '--rsp-quoting=windows', `@${file}`]);
  };
  const link = [...FLAGS, `/out:${image}`, `/pdb:${image.replace(/\.sys$/, '.pdb')}`, ...objects];
  let lacking: string[];
  try {
    return { missing: [], warnings: await run(link) };
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    const complaints = error.output.matchAll(/undefined symbol: (?:__declspec\(dllimport\) )?(.+)/g);
    lacking = [...new Set([...complaints].map(([, name]) => name!.trim()))].sort();
    if (lacking.length === 0) throw error;
  }

  if (lacking.includes('DriverEntry'))
    throw new SetupError('nothing defines DriverEntry; in C++ it has to be extern "C"');
  const inCpp = lacking.filter((name) => !/^\w+$/.test(name));
  if (inCpp.length > 0)
    throw new SetupError(['nothing defines these C++ names; add their files with --source', ...inCpp].join('\n  '));

  const exports = new Map(hostExports().map((entry) => [entry.name, entry]));
  for (const module of new Set(lacking.map(moduleOf))) {
    const [definition, library] = [join(scratch, `${module}.def`), join(scratch, `${module}.lib`)];
    const names = lacking.filter((name) => moduleOf(name) === module);
    const lines = names.map((name) => `"${name}"${exports.get(name)?.isData ? ' CONSTANT' : ''}`);
    writeFileSync(definition, [`LIBRARY ${module}`, 'EXPORTS', ...lines, ''].join('\n'));
    await run(['/machine:x64', `/def:${definition}`, `/out:${library}`]);
    link.push(library);
  }
  return { missing: lacking.filter((name) => !exports.has(name)), warnings: await run(link) };
}
