// Compiling each source of a build, whichever the compiler.
import { join } from 'node:path';
import { displayPath } from '../files/paths.js';
import type { Bridge } from './bridges/bridge.js';
import { bridgeInlinePrototypes } from './bridges/inline-prototypes.js';
import { bridgeOwnNames } from './bridges/own-names.js';
import { bridgePrototypes } from './bridges/prototypes.js';
import { compileAll, ToolError } from './compiler.js';
import { errorsIn } from './diagnostics.js';
import { CompileError, type Failure } from './failure/errors.js';
import { languageOf, type Language, type Source } from './project.js';
import { writeCopies, type Staging } from './staging.js';

export interface Unit {
  /** Its name in the staging. */
  readonly copy: string;
  /** As messages name it. */
  readonly file: string;
  readonly language: Language;
  readonly flags: readonly string[];
}

export interface Compiled {
  readonly objects: readonly string[];
  readonly warnings: string;
  readonly notes: readonly string[];
}

/** Compiles the copy at `path`, and returns what the compiler printed. */
export type Compiler = (unit: Unit, path: string, object: string, more: readonly string[]) => Promise<string>;

const MAX_BRIDGINGS = 8;
const AFTER_630 = /\bNDIS6[4-9]\d_MINIPORT\b/;

export function unitOf(source: Source, staging: Staging): Unit {
  return {
    copy: staging.add(source),
    file: displayPath(source.path),
    language: languageOf(source),
    flags: [
      ...source.defines.map((define) => `-D${define}`),
      ...source.includes.flatMap((folder) => ['-idirafter', folder]),
    ],
  };
}

/** The compiler's warnings, or how it failed. */
async function outcomeOf(compilation: Promise<string>): Promise<string | ToolError> {
  return compilation.catch((error: unknown) => (error instanceof ToolError ? error : Promise.reject(error as Error)));
}

/** Compiles the units of a staging in a scratch folder. */
export class UnitCompiler {
  constructor(
    private readonly units: readonly Unit[],
    private readonly staging: Staging,
    private readonly scratch: string,
    private readonly compiler: Compiler,
  ) {
    staging.writeTo(scratch);
  }

  /** Throws a {@link CompileError} with every file that fails. */
  async compile(more: readonly string[] = [], bridges: readonly (readonly Bridge[])[] = []): Promise<Compiled> {
    const objects = this.units.map(({ copy }) => join(this.scratch, `${copy}.o`));
    const outcomes = await compileAll(this.units, async (unit, index) => {
      const attempt = (folder: string): Promise<string | ToolError> =>
        outcomeOf(this.compiler(unit, join(folder, unit.copy), objects[index]!, more));
      const first = await attempt(this.scratch);
      let outcome = first;
      for (const some of bridges)
        if (typeof outcome !== 'string') outcome = await this.bridged(unit, some, first as ToolError, attempt);
      return outcome;
    });
    const failures = outcomes.flatMap((outcome, index): Failure[] =>
      typeof outcome === 'string' ? [] : [{ file: this.units[index]!.file, output: outcome.output }],
    );
    if (failures.length > 0) throw new CompileError(failures, this.units.length);
    return { objects, warnings: outcomes.join(''), notes: [] };
  }

  /** For code that was written for the WDK. What does not compile at an NDIS version after 6.30 is tried as 6.30. */
  async compileDriver(more: readonly string[] = []): Promise<Compiled> {
    const bridges = [
      [bridgePrototypes, bridgeInlinePrototypes],
      [bridgeOwnNames, bridgePrototypes, bridgeInlinePrototypes],
    ];
    try {
      return await this.compile(more, bridges);
    } catch (error) {
      const isLater = ({ copy, flags }: Unit): boolean =>
        [...flags, ...this.staging.copiesFor(copy).values()].some((text) => AFTER_630.test(text));
      if (!(error instanceof CompileError) || !this.units.some(isLater)) throw error;
      const older = await this.compile([...more, '-DNDC_HEADERS_END_AT_630'], bridges).catch(() =>
        Promise.reject(error),
      );
      const cause = errorsIn(error.failures[0]!.output)[0]?.heading ?? error.failures[0]!.file;
      return {
        ...older,
        notes: [`the driver is compiled as for NDIS 6.30, since at its own version it fails: ${cause}`],
      };
    }
  }

  private async bridged(
    unit: Unit,
    bridges: readonly Bridge[],
    failure: ToolError,
    attempt: (folder: string) => Promise<string | ToolError>,
  ): Promise<string | ToolError> {
    const folder = join(this.scratch, `${unit.copy}.bridged`);
    let [copies, warnings] = [this.staging.copiesFor(unit.copy), ''];
    for (let round = 0; round < MAX_BRIDGINGS; round++) {
      const errors = errorsIn(failure.output);
      const edit = bridges.map((bridge) => bridge(copies, unit, errors)).find(Boolean);
      if (!edit) break;
      copies = edit.copies;
      warnings += `${unit.file}: warning: ${edit.warning}\n`;
      writeCopies(copies, folder);
      const outcome = await attempt(folder);
      if (typeof outcome === 'string') return warnings + outcome;
      failure = outcome;
    }
    return failure;
  }
}
