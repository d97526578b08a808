// Writes steps as a vector, and runs it as `run` would: in a process that has done nothing else.
import { join } from 'node:path';
import { InputError } from '../../files/errors.js';
import { displayPath } from '../../files/paths.js';
import type { Mode } from '../../ndis/versions.js';
import type { RuleId } from '../../rules/catalogue.js';
import type { Result } from '../../runner/result.js';
import type { StepJson, Vector, VectorJson } from '../../vectors/format.js';
import { parseVectors } from '../../vectors/load.js';
import { formatVectorFile } from '../../vectors/write.js';
import { Interrupted } from '../../isolation/death.js';
import type { Worker } from '../../session/jobs.js';
import type { RecordedWorker } from './recorded.js';
import { fileNameOf, vectorFor } from './wordings.js';

/** Runs a vector as `run` does. */
export type Judge = (vector: Vector, worker: Worker) => Promise<Result>;

export interface Draft {
  readonly rule: RuleId;
  readonly mode: Mode;
  /** Ways to write the steps, the most readable first. */
  readonly wordings: readonly StepJson[][];
}

export interface Confirmation {
  readonly path: string;
  readonly vector: VectorJson;
  /** An `error` if the steps could not be run. */
  readonly result: Result;
}

/** Whether the vector shows the rule broken, or something graver before it. */
export function shows({ result }: Confirmation, rule: RuleId): boolean {
  const { verdict, failure } = result;
  return (
    failure !== undefined &&
    failure.rule !== null &&
    (verdict === 'fail' || [failure.rule, failure.insteadOf].includes(rule))
  );
}

export class Confirmer {
  constructor(
    private readonly judge: Judge,
    private readonly options: { readonly folder?: string },
  ) {}

  /** The first wording that fails by the draft's rule; failing that, the last. */
  async confirm(worker: RecordedWorker, draft: Draft): Promise<Confirmation> {
    let confirmation: Confirmation | undefined;
    for (const steps of draft.wordings) {
      confirmation = await this.run(worker, this.write(draft, steps));
      if (confirmation.result.failure?.rule === draft.rule) break;
    }
    return confirmation!;
  }

  /** The same, without the steps that the vector never got to. */
  cutShort(draft: Draft, confirmation: Confirmation): Confirmation {
    const { result, vector } = confirmation;
    const shorter = this.write(draft, vector.steps.slice(0, result.failure!.step));
    return { ...shorter, result: { ...result, id: shorter.result.id, file: shorter.result.file } };
  }

  /** The steps as a vector that has not been run. */
  write({ rule, mode }: Draft, steps: StepJson[]): Confirmation {
    const vector = vectorFor('fuzz', rule, mode, steps);
    const { steps: _, ...head } = vector;
    const path = join(this.options.folder ?? '', fileNameOf(vector));
    return { path, vector, result: { ...head, file: displayPath(path), line: 1, verdict: 'error', seconds: 0 } };
  }

  private async run(worker: RecordedWorker, written: Confirmation): Promise<Confirmation> {
    const unrun = (reason: string): Confirmation => ({ ...written, result: { ...written.result, reason } });
    try {
      const [vector] = parseVectors(formatVectorFile(written.vector), written.result.file);
      const result = await worker.withFresh((fresh) => this.judge(vector!, fresh));
      return { ...written, result };
    } catch (error) {
      if (error instanceof Interrupted) return unrun('the run was interrupted before this was confirmed');
      if (error instanceof InputError)
        return unrun(`its steps are no valid vector, which is a fault of ndis-conform: ${error.message}`);
      throw error;
    }
  }
}
