// Coverage and sanitizers: how they are compiled in, and what a process needs in order to load the result.
import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { packagePath } from '../files/package.js';
import { compiler, isClang } from './compiler.js';

export const SANITIZERS = ['address', 'undefined'] as const;
export type Sanitizer = (typeof SANITIZERS)[number];

export const COVERAGE_FLAGS = [
  '-fsanitize-coverage=trace-pc,trace-cmp',
  // After a tail call the hook would take the caller's address for the driver's, and that one differs from run to run.
  '-fno-optimize-sibling-calls',
  ...['memcmp', 'RtlCompareMemory'].map((name) => `-D${name}=__sanitizer_cov_${name}`),
];
export const COVERAGE_SOURCE = packagePath('native/coverage/coverage.c');

export function sanitizerFlags(sanitizers: readonly Sanitizer[]): string[] {
  if (sanitizers.length === 0) return [];
  return [
    `-fsanitize=${sanitizers.join()}`,
    // Windows code may rely on these: unaligned access on x64, and arrays of one element that stand for any length.
    '-fno-sanitize=alignment,bounds',
    '-fno-sanitize-recover=all',
    '-fno-omit-frame-pointer',
    ...(isClang() ? ['-shared-libsan'] : []),
  ];
}

function locate(runtime: string): string {
  try {
    const [command, ...leading] = compiler();
    return (
      spawnSync(command!, [...leading, `-print-file-name=${runtime}`], { encoding: 'utf8' }).stdout.trim() || runtime
    );
  } catch {
    // Built elsewhere; the system's loader may still find it.
    return runtime;
  }
}

/** The variables for a process that loads this library. AddressSanitizer's runtime has to be there before Node starts. */
export function environmentFor(library: string): Record<string, string> {
  if (process.platform !== 'linux' || !statSync(library, { throwIfNoEntry: false })?.isFile()) return {};
  const runtimes =
    readFileSync(library)
      .toString('latin1')
      .match(/lib(?:clang_rt\.)?(?:asan|ubsan)[\w.-]*?\.so[.\d]*(?=\0)/g) ?? [];
  if (runtimes.length === 0) return {};
  const { LD_PRELOAD, ASAN_OPTIONS, UBSAN_OPTIONS } = process.env;
  const joined = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(':');
  return {
    LD_PRELOAD: joined(...[...new Set(runtimes)].sort().map(locate), LD_PRELOAD),
    // Node leaks on purpose, and its own handler for faults would take the sanitizer's place.
    ASAN_OPTIONS: joined(
      'detect_leaks=0:abort_on_error=1:handle_segv=2:quarantine_size_mb=32:print_legend=0',
      ASAN_OPTIONS,
    ),
    UBSAN_OPTIONS: joined('print_stacktrace=1:abort_on_error=1', UBSAN_OPTIONS),
  };
}

/** The kind and the place of the error in a sanitizer's report, free of addresses so that equal errors read alike. */
export function sanitizerVerdict(output: string): string | undefined {
  const undefinedBehaviour = /^(\S.*?:\d+):\d+: runtime error: ([^\d:\n]*)/m.exec(output);
  if (undefinedBehaviour)
    return `UndefinedBehaviorSanitizer: ${undefinedBehaviour[2]!.trim()} at ${undefinedBehaviour[1]}`;
  const kind = /ERROR: AddressSanitizer: (?:attempting )?([\w-]+)/.exec(output)?.[1];
  const frames = [...output.matchAll(/^\s*#\d+ \S+ in (\w+) (.+?:\d+)/gm)];
  const own = frames.find(
    ([, name, place]) => !/^__(interceptor|asan|sanitizer)|sanitizer|sysdeps/.test(`${name} ${place}`),
  );
  return kind && `AddressSanitizer: ${kind}${own ? ` in ${own[1]} at ${own[2]}` : ''}`;
}
