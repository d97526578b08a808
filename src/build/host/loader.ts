// The host for built drivers: a library with no driver in it. The packed package has it ready built.
import { existsSync } from 'node:fs';
import { SetupError } from '../../files/errors.js';
import { packagePath } from '../../files/package.js';
import { cached, digestOf, folderDigest } from '../cache.js';
import { compile, compilesForWindows, sharedFlags } from '../compiler.js';
import { HOST_INCLUDES, hostObjects, KERNEL_FLAGS, LOADER_FLAG } from './link.js';

export type HostPlatform = 'linux' | 'win32';

const FLAGS = [
  '-fPIC',
  '-fvisibility=hidden',
  ...KERNEL_FLAGS,
  '-O2',
  LOADER_FLAG,
  ...HOST_INCLUDES.map((folder) => `-I${folder}`),
];
/** The packed host is linked with glibc, which Alpine lacks. */
const GLIBC_LOADER = '/lib64/ld-linux-x86-64.so.2';

/** It has the digest of the source in it, so that one left over in a checkout is not taken for the current one. */
function nameFor(platform: HostPlatform): string {
  const digest = ['host', 'include'].map((name) => folderDigest(packagePath('native', name)).slice(0, 8)).join('');
  return `host-${platform}-x64-${digest}${platform === 'win32' ? '.dll' : '.so'}`;
}

export function prebuiltPath(platform: HostPlatform): string {
  return packagePath('prebuilt', nameFor(platform));
}

/** For the system that the C compiler targets. Returns its path in the cache. */
export function compileLoaderHost(): Promise<string> {
  const windows = compilesForWindows();
  return cached(`${digestOf(FLAGS)}-${nameFor(windows ? 'win32' : 'linux')}`, async (output) => {
    const strict = windows ? [] : ['-Wl,--no-undefined'];
    await compile([...sharedFlags(output), ...strict, ...(await hostObjects(FLAGS)), '-o', output]);
  });
}

export async function loaderHost(): Promise<string> {
  const { platform, arch } = process;
  if (arch !== 'x64' || (platform !== 'linux' && platform !== 'win32'))
    throw new SetupError(`a .sys runs only on x64 Linux or Windows, and this is ${platform} on ${arch}`);
  const prebuilt = prebuiltPath(platform);
  if (existsSync(prebuilt) && (platform === 'win32' || existsSync(GLIBC_LOADER))) return prebuilt;
  return compileLoaderHost().catch((error: unknown) => {
    if (error instanceof SetupError)
      error.message +=
        '\nThis copy of ndis-conform compiles its host on first use. The packed package has it ready built.';
    throw error;
  });
}
