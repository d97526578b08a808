// From a target's name to the way of starting it.
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Evidence } from '../account/account.js';
import type { BuildOptions } from '../build/build.js';
import { SetupError } from '../files/errors.js';
import { packagePath } from '../files/package.js';
import { didYouMean } from '../files/suggest.js';
import type { CoalescingBuffer } from '../model/coalescing.js';
import type { Declared } from '../model/oracle.js';
import type { Choices } from '../targets/model/choices.js';
import type { ByteOrder } from '../ndis/encode.js';
import type { NdisVersion } from '../ndis/versions.js';
import { isExecTarget, programOf } from '../targets/exec/command.js';
import { isKernelDriver } from '../targets/native/binary.js';
import { ChildWorker } from '../isolation/child-worker.js';
import { inProcess } from '../isolation/worker.js';
import type { NativeSubject } from '../isolation/messages.js';
import type { MiniportOptions, Native } from './native.js';
import type { Jobs, Worker } from './jobs.js';

export const DEFAULT_TIMEOUT_MS = 3000;

/** How many frames native/example holds without releasing them. */
export const EXAMPLE_BUFFER: CoalescingBuffer = { frames: 16 };

export interface DriverOptions extends Declared, MiniportOptions {
  /** `model`, `model:6.20`, `example`, `example-miniport`, `exec:COMMAND`, a .sys, a shared library, a source folder or a vcxproj. */
  readonly target: string;
  /** Where the command of an `exec:` target runs; the working folder by default. */
  readonly execFolder?: string;
  /** How a target that is source is compiled. */
  readonly build?: BuildOptions;
  /** `host` waives the rule VLAN-ID-BYTE-ORDER for a driver that is meant to read the id so. */
  readonly vlanIdByteOrder?: ByteOrder;
  /** How long one step may take before it counts as a hang. */
  readonly timeoutMs?: number;
  /** Told what the readers of a project and its INF could not follow. */
  readonly onNote?: (note: string) => void;
  /** For a model target: which of the permitted choices it makes. */
  readonly modelChoices?: Partial<Choices>;
}

export interface Source {
  /** @param ahead Its process starts at once, where that helps. It loads nothing before its first job. */
  readonly openWorker: (ahead?: boolean) => Worker;
  /** What each process loads, for native code. */
  readonly subject?: NativeSubject;
  /** The file that is tested. */
  readonly file?: string;
  readonly compiled?: boolean;
  readonly inf?: string;
  /** For a target of ours, what its vendor would declare. */
  readonly declared?: Declared;
  readonly evidence?: Evidence;
}

const MODELS = new Map<string, NdisVersion>([
  ['model', '6.30'],
  ['model:6.30', '6.30'],
  ['model:6.20', '6.20'],
]);

const EXAMPLES = new Map([
  ['example', { folder: 'native/example', buffer: EXAMPLE_BUFFER }],
  ['example-miniport', { folder: 'native/example-miniport', buffer: { frames: 13 } }],
]);

/** Whether a target's name is something other than a path. */
export function isNamedTarget(target: string): boolean {
  return MODELS.has(target) || EXAMPLES.has(target) || isExecTarget(target);
}

/** Whether a target's name says that it is no miniport. A path does not tell. */
export function takesNoMiniportOptions(target: string): boolean {
  return isNamedTarget(target) && target !== 'example-miniport';
}

/** Any other target has the runner and the oracle in its child, and this process is spared loading them. */
async function modelOf(version: NdisVersion, choices: Partial<Choices>): Promise<Source> {
  const [{ declaredBy }, { ModelTarget }, { Jobs }] = await Promise.all([
    import('../targets/model/choices.js'),
    import('../targets/model/model.js'),
    import('./jobs.js'),
  ]);
  return { openWorker: () => inProcess(new Jobs(new ModelTarget(version, choices))), declared: declaredBy(choices) };
}

async function nativeOf(path: string, isSource: boolean, options: DriverOptions): Promise<Native> {
  const { fromImage, fromLibrary, fromSource } = await import('./native.js');
  const from = isSource ? fromSource : isKernelDriver(path) ? fromImage : fromLibrary;
  const native = await from(path, options, options.build);
  for (const note of native.notes) options.onNote?.(note);
  return native;
}

/** A process may be waiting for the first worker, so open one, and close it. */
export async function sourceOf(options: DriverOptions): Promise<Source> {
  const { target, timeoutMs = DEFAULT_TIMEOUT_MS, modelChoices = {}, build = {} } = options;
  const [version, example] = [MODELS.get(target), EXAMPLES.get(target)];
  const path = example ? packagePath(example.folder) : target;
  const program = isExecTarget(target) ? programOf(target, resolve(options.execFolder ?? ''), timeoutMs) : undefined;
  const stats = version || program ? undefined : statSync(path, { throwIfNoEntry: false });
  const isSource = stats !== undefined && (stats.isDirectory() || /\.vcxproj$/i.test(path));
  if (!version && !program && !stats)
    throw new SetupError(
      `cannot load ${target}: no such file${didYouMean(target, [...MODELS.keys(), ...EXAMPLES.keys()])}`,
    );
  if (build.sanitize?.length && !isSource) {
    throw new SetupError(
      `sanitizers are compiled in, and ${target} is not source: name the driver's folder or .vcxproj as the target`,
    );
  }
  if (takesNoMiniportOptions(target) && (options.inf ?? options.keywords ?? options.device))
    throw new SetupError(`--inf, --keyword and --device are for a miniport, and ${target} is none`);
  if (program) return { openWorker: () => new ChildWorker<Jobs>(timeoutMs).holding(program) };
  if (version) return modelOf(version, modelChoices);
  const first = [new ChildWorker<Jobs>(timeoutMs).startAhead()];
  const { subject, evidence, inf } = await nativeOf(path, isSource, options).catch(async (error: unknown) => {
    await first[0]!.close();
    throw error;
  });
  return {
    openWorker(ahead) {
      const worker = (first.pop() ?? new ChildWorker<Jobs>(timeoutMs)).holding(subject);
      return ahead ? worker.startAhead() : worker;
    },
    subject,
    file: subject.image ?? subject.library,
    compiled: isSource,
    inf,
    declared: { coalescingBuffer: example?.buffer },
    evidence,
  };
}
