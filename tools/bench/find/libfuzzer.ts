// The peer: libFuzzer with the differential harness of ../shared/bench, built and run as the README there says.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, digestOf, folderDigest, withScratch } from '#dist/build/cache.js';
import { packagePath } from '#dist/files/package.js';
import { execute } from '../../support/programs.js';
import { CORRECT, type Fuzzer, type Trial, type Variant } from './fuzzer.js';
import { sourcesOf } from './sources.js';
import { timeToFinding } from './stopwatch.js';

const HARNESS = packagePath('../shared/bench/libfuzzer-harness.c');
const [EXAMPLE, INCLUDE] = [packagePath('native/example'), packagePath('native/include')];
const COMPILE = ['-O2', '-fvisibility=hidden', '-I', INCLUDE, '-c'];
const LINK = ['-fsanitize=fuzzer', ...[2, 4, 8].map((size) => `-Wl,--wrap=__sanitizer_cov_trace_const_cmp${size}`)];
/** Without the last, which is as low as it goes, a hang would take 20 minutes to show. */
const RUN = ['-max_len=4096', '-len_control=0', '-use_value_profile=1', '-timeout=1'];
/** The first line of a report, so that the time to print a stack is not counted. */
const FINDING = /^DIFFERENCE |ERROR: (?:libFuzzer|\w+Sanitizer)/m;
const CONTROL_SECONDS = 2;

/** Why libFuzzer cannot run here, if it cannot. */
export function libFuzzerLack(): string | undefined {
  if (!existsSync(HARNESS)) return 'there is no ../shared/bench/libfuzzer-harness.c';
  try {
    const program = 'int LLVMFuzzerTestOneInput(void) { return 0; }';
    execute('clang', ['-fsanitize=fuzzer', '-x', 'c', '-', '-o', '/dev/null'], { input: program });
    return undefined;
  } catch {
    return 'clang or its libFuzzer is not installed';
  }
}

/** Returns the objects. */
function compileFolder(source: string, scratch: string, ...flags: string[]): string[] {
  const files = readdirSync(source)
    .filter((file) => file.endsWith('.c'))
    .sort();
  execute('clang', [...COMPILE, ...flags, ...files.map((file) => join(source, file))], { cwd: scratch });
  return files.map((file) => join(scratch, file.replace(/c$/, 'o')));
}

/** The correct example as one object, with `ref_` before each export. */
function makeReference(output: string, scratch: string): void {
  execute('ld', ['-r', ...compileFolder(EXAMPLE, scratch), '-o', output]);
  const exported = execute('nm', ['--defined-only', '--extern-only', output]).match(/\bndc_\w+$/gm) ?? [];
  const renamings = exported.flatMap((name) => ['--redefine-sym', `${name}=ref_${name}`]);
  execute('objcopy', ['--localize-hidden', ...renamings, output]);
}

function search(program: string, seed: number, capSeconds: number): Promise<Trial> {
  return withScratch(async (folder) => {
    const watch = { folder, capSeconds, findingIn: (printed: string) => FINDING.exec(printed)?.[0] };
    const { seconds, finding } = await timeToFinding(program, [...RUN, `-seed=${seed}`], watch);
    return { seed, found: finding !== undefined, seconds };
  });
}

export async function libFuzzer(): Promise<Fuzzer> {
  const inputs = [readFileSync(HARNESS, 'utf8'), folderDigest(EXAMPLE), folderDigest(INCLUDE)];
  const key = digestOf(inputs, execute('clang', ['--version']), COMPILE, LINK);
  const reference = await cached(`bench-reference-${key}.o`, (output) =>
    withScratch(async (scratch) => makeReference(output, scratch)),
  );
  const harness = await cached(`bench-harness-${key}.o`, (output) =>
    execute('clang', [...COMPILE, '-I', EXAMPLE, HARNESS, '-o', output]),
  );
  const link = (variant: Variant, output: string): Promise<void> =>
    withScratch(async (scratch) => {
      const objects = compileFolder(join(await sourcesOf(variant), 'example'), scratch, '-fsanitize=fuzzer-no-link');
      execute('clang', [...LINK, harness, reference, ...objects, '-o', output]);
    });
  // A harness that no longer fits the example would seem to find every fault at once.
  await cached(`bench-control-${key}`, async (output) => {
    await link(CORRECT, output);
    if ((await search(output, 1, CONTROL_SECONDS)).found) throw new Error('libFuzzer fails the correct example');
  });
  return {
    name: 'libFuzzer',
    async prepare(variant) {
      const program = await cached(`bench-libfuzzer-${digestOf(key, variant.edits)}`, (output) =>
        link(variant, output),
      );
      return (seed, capSeconds) => search(program, seed, capSeconds);
    },
  };
}
