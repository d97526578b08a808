// Options and conduct that the commands share.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { SANITIZERS, type Sanitizer } from '../build/instrumentation.js';
import { SetupError } from '../files/errors.js';
import { didYouMean } from '../files/suggest.js';
import { INTERFACES, NDIS_VERSIONS, type InterfaceName, type NdisVersion } from '../ndis/versions.js';
import type { TargetArguments } from '../report/failure.js';
import { visibleLines } from '../report/text.js';
import { takesNoMiniportOptions, type DriverOptions } from '../session/source.js';
import { isExecTarget } from '../targets/exec/command.js';
import { CONFIG_FILE, loadConfig, type Config } from './config.js';

export const EXIT = { conforms: 0, fails: 1, setup: 2, interrupted: 130 } as const;

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^(-?\d+|0x[\da-f]+)$/i.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, min: 60_000, h: 3_600_000 };

/** Milliseconds, from text such as `500ms`, `60s` or `10m`. A bare number is seconds. */
export function duration(text: string): number {
  const [, amount, unit = 's'] = /^(\d+(?:\.\d+)?)\s*(ms|s|min|m|h)?$/.exec(text.toLowerCase()) ?? [];
  if (!(Number(amount) > 0)) throw new InvalidArgumentError('Expected a time such as 500ms, 60s, 10m or 2h.');
  return Number(amount) * UNITS[unit]!;
}

/** For an option that may be repeated, or given a list with commas. */
export function several<T extends string>(known: readonly T[]): (text: string, earlier: T[] | undefined) => T[] {
  return (text, earlier = []) => [
    ...earlier,
    ...text.split(',').map((word) => {
      const found = known.find((candidate) => candidate.toLowerCase() === word.trim().toLowerCase());
      if (found) return found;
      throw new InvalidArgumentError(
        `"${word}" is not known${didYouMean(word, known) || (known.length < 8 ? `; choose from ${known.join(', ')}.` : '.')}`,
      );
    }),
  ];
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function keywordOption(): Option {
  return new Option('--keyword <name=value>', "set a miniport's configuration keyword (repeatable)").argParser(
    (text, earlier: Record<string, string> | undefined) => {
      const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      if (name === undefined) throw new InvalidArgumentError('Expected NAME=VALUE, such as *NumRxBuffers=64.');
      return { ...earlier, [name]: value! };
    },
  );
}

export function keywordArguments(keywords: Readonly<Record<string, string>> = {}): string[] {
  return Object.entries(keywords).flatMap((pair) => ['--keyword', pair.join('=')]);
}

export function sanitizeOption(): Option {
  return new Option('--sanitize [list]', `compile with sanitizers: ${SANITIZERS.join(', ')} (default: both)`)
    .preset(SANITIZERS.join())
    .argParser(several(SANITIZERS));
}

export interface ModeFlags {
  readonly interface?: InterfaceName[];
  readonly ndis?: NdisVersion;
}

export function addModeOptions(command: Command): Command {
  return command
    .option('--interface <name>', `only this interface: ${INTERFACES.join(', ')} (repeatable)`, several(INTERFACES))
    .addOption(new Option('--ndis <version>', 'only this NDIS version').choices(NDIS_VERSIONS));
}

export interface RequireFlags {
  /** False after --no-require. */
  readonly require?: InterfaceName[] | false;
}

export function requireOption(description: string): Option {
  const parse = several(INTERFACES);
  return new Option('--require <list>', description).argParser((text, earlier: RequireFlags['require']) =>
    parse(text, earlier || []),
  );
}

export function addRequireOptions(command: Command): Command {
  return command
    .addOption(requireOption('fail unless these interfaces are really exercised, such as vmq,sriov'))
    .option('--no-require', "ignore the config's require");
}

export function requiredBy(
  { require }: RequireFlags,
  otherwise: readonly InterfaceName[] | undefined,
): readonly InterfaceName[] | undefined {
  return require === false ? [] : (require ?? otherwise);
}

export interface MiniportFlags {
  readonly inf?: string;
  readonly keyword?: Record<string, string>;
  readonly device?: string[];
}

export interface TargetFlags extends MiniportFlags {
  readonly target?: string;
  readonly config?: string;
  readonly timeout?: number;
  readonly sanitize?: Sanitizer[];
  readonly strict?: boolean;
}

export function addMiniportOptions(command: Command): Command {
  return command
    .option('--inf <file>', "the INF with a miniport's keywords (default: the one beside the .sys, or the project's)")
    .addOption(keywordOption())
    .option(
      '--device <path>',
      "a miniport's device model: C files or their folder (repeatable), a built library, or qemu:DEVICE[,OPTION=VALUE...]",
      repeated,
    );
}

export function addTargetOptions(command: Command): Command {
  command.option(
    '-t, --target <target>',
    'a .sys, a source folder or .vcxproj, a shared library, exec:COMMAND, model, model:6.20, example or example-miniport',
  );
  return addMiniportOptions(command)
    .addOption(sanitizeOption())
    .option('--config <file>', `the config to read (default: ${CONFIG_FILE}, if it exists)`)
    .option('--timeout <time>', 'how long one step may take before it is a hang (default: 3s)', duration)
    .option('--strict', 'a broken "should" rule fails too');
}

export interface Setting {
  readonly config: Config;
  readonly options: DriverOptions & { readonly strict?: boolean };
  readonly rerun: TargetArguments;
}

/** Joins the flags and the config; flags win. */
export function settingOf(flags: TargetFlags): Setting {
  const config = loadConfig(flags.config);
  const target = flags.target ?? config.target;
  if (!target)
    throw new SetupError(
      `name a target with --target, or in ${CONFIG_FILE}: the path of a .sys, of source or of a shared library, exec:COMMAND, model or example`,
    );
  // The config's command runs in the config's folder, so a rerun has to take it from there too.
  const isConfigsCommand = flags.target === undefined && isExecTarget(target);
  // `--target model` should not trip over what the config says of its own miniport.
  const miniport: Config = flags.target !== undefined && takesNoMiniportOptions(target) ? {} : config;
  return {
    config,
    options: {
      ...config,
      target,
      inf: flags.inf ?? miniport.inf,
      keywords: flags.keyword ? { ...miniport.keywords, ...flags.keyword } : miniport.keywords,
      device: flags.device ?? miniport.device,
      execFolder: isConfigsCommand ? config.execFolder : undefined,
      build: { ...config.build, sanitize: flags.sanitize ?? config.build?.sanitize },
      timeoutMs: flags.timeout ?? config.timeoutMs,
      strict: flags.strict ?? config.strict,
      onNote: (note) => console.error(`note: ${visibleLines(note)}`),
    },
    rerun: [
      ...(isConfigsCommand ? [] : ['--target', target]),
      ...(flags.inf ? ['--inf', flags.inf] : []),
      ...keywordArguments(flags.keyword),
      ...(flags.device ?? []).flatMap((path) => ['--device', path]),
      ...(flags.config ? ['--config', flags.config] : []),
      ...(flags.timeout ? ['--timeout', `${flags.timeout / 1000}s`] : []),
      ...(flags.sanitize ? [`--sanitize=${flags.sanitize.join()}`] : []),
      ...(flags.strict ? ['--strict'] : []),
    ],
  };
}

/** Aborts on Ctrl-C or a request to end, so that a command can write what it has. A second one ends it at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let first = Infinity;
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(name, () => {
      // npm passes on the signal that this process also gets from the terminal; that is still one key press.
      if (performance.now() - first > 500) process.exit(EXIT.interrupted);
      first = Math.min(first, performance.now());
      controller.abort();
    });
  }
  return controller.signal;
}
