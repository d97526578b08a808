import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { SANITIZERS } from '../build/instrumentation.js';
import { JsonDocument } from '../files/json-document.js';
import { displayPath } from '../files/paths.js';
import {
  BOOLEAN,
  DRAFT,
  FORMAT_1,
  integer,
  list,
  object,
  oneOfWords,
  requireValid,
  TEXT,
  validator,
  type Schema,
} from '../files/schema.js';
import { readText } from '../files/text.js';
import { INTERFACES, type InterfaceName } from '../ndis/versions.js';
import { MAX_DEPTH } from '../runner/sequences/alphabet.js';
import { isNamedTarget, type DriverOptions } from '../session/source.js';
import { isQemuDevice } from '../targets/qemu/device.js';
import { listSuites } from '../vectors/select.js';

export const CONFIG_FILE = 'ndis-conform.json';

export interface Config extends Partial<
  Pick<
    DriverOptions,
    | 'target'
    | 'inf'
    | 'keywords'
    | 'device'
    | 'execFolder'
    | 'build'
    | 'vlanIdByteOrder'
    | 'coalescingBuffer'
    | 'distinctVlans'
    | 'timeoutMs'
  >
> {
  /** What `run` runs when the command names nothing: suites, files and folders. */
  readonly suites?: readonly string[];
  readonly baseline?: string;
  readonly strict?: boolean;
  readonly depth?: number;
  readonly require?: readonly InterfaceName[];
}

export const CONFIG_SCHEMA: Schema = {
  $schema: DRAFT,
  ...object({
    $schema: TEXT,
    format: FORMAT_1,
    target: TEXT,
    inf: TEXT,
    keywords: { type: 'object', additionalProperties: { type: ['string', 'integer'] } },
    device: { type: ['string', 'array'], minLength: 1, items: TEXT },
    build: object({
      configuration: TEXT,
      sources: list(TEXT),
      defines: list(TEXT),
      includes: list(TEXT),
      flags: list(TEXT),
      inf: TEXT,
      keywords: { type: 'object', additionalProperties: TEXT },
      sanitize: list(oneOfWords(SANITIZERS)),
      coverage: BOOLEAN,
    }),
    suites: list(TEXT),
    baseline: TEXT,
    strict: BOOLEAN,
    depth: integer(0, MAX_DEPTH),
    require: list(oneOfWords(INTERFACES)),
    vlanIdByteOrder: oneOfWords(['network', 'host']),
    coalescingBuffer: object({ frames: integer(1, 1_000_000), bytes: integer(60, 2 ** 30) }),
    distinctVlans: integer(1, 4096),
    timeoutMs: integer(50, 86_400_000),
  }),
};

const findMistake = validator(CONFIG_SCHEMA);

/** Reads the named config, or the one in the working folder if there is one. Its paths count from its own folder. */
export function loadConfig(named: string | undefined): Config {
  const path = named ?? CONFIG_FILE;
  if (named === undefined && !existsSync(path)) return {};
  const document = new JsonDocument(displayPath(path), readText(path));
  requireValid(document, findMistake);
  const config = document.value as Config;
  // A pipe lies in no folder.
  const folder = statSync(path).isFile() ? dirname(path) : '.';
  const fromConfig = (file: string): string => displayPath(resolve(folder, file.replaceAll('\\', '/')));
  const { target, build } = config;
  const suiteNames = listSuites().map(({ name }) => name);
  return {
    ...config,
    target: target === undefined || isNamedTarget(target) ? target : fromConfig(target),
    keywords:
      config.keywords &&
      Object.fromEntries(Object.entries<unknown>(config.keywords).map(([name, value]) => [name, String(value)])),
    inf: config.inf && fromConfig(config.inf),
    device: config.device && [config.device].flat().map((each) => (isQemuDevice(each) ? each : fromConfig(each))),
    execFolder: resolve(folder),
    build: build && {
      ...build,
      sources: build.sources?.map(fromConfig),
      includes: build.includes?.map(fromConfig),
      inf: build.inf && fromConfig(build.inf),
    },
    baseline: config.baseline && fromConfig(config.baseline),
    suites: config.suites?.map((source) => (suiteNames.includes(source) ? source : fromConfig(source))),
  };
}
