// clang's flags for what the WDK asks of MSVC.
import { HOST_INCLUDES } from '../host/link.js';
import { SYS_INCLUDE } from '../headers.js';
import { languageOf, type Source } from '../project.js';

export const TARGET_FLAGS = [
  '--target=x86_64-pc-windows-msvc',
  '-fms-extensions',
  '-fms-compatibility',
  '-fms-compatibility-version=19.29',
  '-nostdlibinc',
  ...[...HOST_INCLUDES, SYS_INCLUDE].flatMap((folder) => ['-isystem', folder]),
  '-mcx16',
  '-g',
  '-gcodeview',
];

/** Without builtins, or a loop in memmove would become a call of memmove. */
export const STARTUP_FLAGS = [
  '-O2',
  '-fno-builtin-memmove',
  '-fno-builtin-memcpy',
  '-fno-builtin-memcmp',
  '-Wall',
  '-Wextra',
];

/** MSVC accepts all of this, some of it with a warning. clang would stop, or warn of what is usual in a driver. */
const TOLERATED = [
  'address-of-temporary',
  'c++11-narrowing',
  'enum-constexpr-conversion',
  'ignored-attributes',
  'ignored-pragma-intrinsic',
  'ignored-pragmas',
  'inconsistent-missing-override',
  'invalid-offsetof',
  'invalid-token-paste',
  'microsoft',
  'multichar',
  'non-pod-varargs',
  'pointer-sign',
  'pragma-pack',
  'register',
  'reserved-user-defined-literal',
  'unknown-pragmas',
  'unknown-warning-option',
  'writable-strings',
];
const ONLY_WARNINGS = [
  'implicit-function-declaration',
  'implicit-int',
  'incompatible-function-pointer-types',
  'incompatible-pointer-types',
  'int-conversion',
  'return-mismatch',
  'return-type',
];

export const DRIVER_FLAGS = [
  '-D_KERNEL_MODE=1',
  '-D_AMD64_=1',
  '-DAMD64=1',
  '-DWINNT=1',
  // Its SSE headers would bring in the heap of user mode.
  '-D__MM_MALLOC_H',
  // /GS
  '-fstack-protector-strong',
  // MSVC draws no conclusions from these kinds of undefined behaviour, and drivers count on that.
  '-fno-strict-aliasing',
  '-fwrapv',
  '-fno-delete-null-pointer-checks',
  '-fno-finite-loops',
  // A report names the line that a call returns to.
  '-fno-optimize-sibling-calls',
  '-ferror-limit=0',
  ...TOLERATED.map((warning) => `-Wno-${warning}`),
  ...ONLY_WARNINGS.map((warning) => `-Wno-error=${warning}`),
];

const CPP_FLAGS = [
  '-fno-exceptions',
  '-fno-rtti',
  '-fno-threadsafe-statics',
  '-fno-strict-return',
  '-fsized-deallocation',
  // An operator new in the kernel returns null when the pool is empty.
  '-fcheck-new',
  '-fdelayed-template-parsing',
  // MSVC lets through some uses of private members, such as a base class's operator delete.
  '-fno-access-control',
  // /Zc:wchar_t-
  '-Xclang',
  '-fno-wchar',
];

const LEVELS = new Map([
  ['disabled', '-O0'],
  ['minspace', '-Os'],
  ['maxspeed', '-O2'],
  ['full', '-O2'],
]);

export function flagsFor(source: Source, debug: boolean): string[] {
  const { optimization = '', standard = '14' } = source;
  return [
    LEVELS.get(optimization) ?? (debug ? '-O0' : '-O2'),
    ...(debug ? ['-DDBG=1'] : []),
    ...(languageOf(source) === 'c'
      ? ['-std=gnu11', '-fcommon']
      : [`-std=c++${['14', '17', '20'].includes(standard) ? standard : '2b'}`, ...CPP_FLAGS]),
  ];
}
