// How far a driver gets in the host, and what it lacks.
import type { Mode } from '../ndis/versions.js';
import { STAGES, type Note, type Stage, type Topic } from './rehearsal.js';

/** What is known of a driver before it runs. */
export interface Evidence {
  readonly missingImports?: readonly string[];
  /** A sign that it drives hardware. */
  readonly hardware?: string;
}

/** What ended a driver's life early. */
export interface Stop {
  readonly stage: Stage;
  readonly by: 'status' | 'limit' | 'violation' | 'death';
  readonly cause: string;
}

export interface MiniportAccount {
  /** The version that it registers, such as `6.85`; absent if it did not get that far. */
  readonly ndis?: string;
  /** Absent if it was unloaded in good order. */
  readonly stop?: Stop;
  /** Of the requests that NDIS sends to every miniport. */
  readonly answered: readonly string[];
  readonly declined: readonly string[];
  readonly violations: readonly string[];
  /** Calls that the host turned down, each with the reason. */
  readonly refusals: readonly string[];
  readonly missingImports: readonly string[];
  /** Those that it read and did not find. */
  readonly missingKeywords: readonly string[];
  readonly hasDevice: boolean;
  /** Why it seems to drive hardware; absent if it does not. */
  readonly wantsDevice?: string;
}

export interface Account {
  readonly target: string;
  /** An adapter came up. */
  readonly initializes: boolean;
  /** Those in which it can be tested. */
  readonly modes: readonly Mode[];
  /** Absent for a target that is not a miniport in the NDIS host. */
  readonly miniport?: MiniportAccount;
  /** What to do next, in a sentence or two. */
  readonly next: string;
}

/** What a driver of hardware returns when it is given none. */
const NO_HARDWARE = /\b(NDIS_STATUS_)?(RESOURCES|RESOURCE_CONFLICT|ADAPTER_NOT_FOUND|DEVICE_FAILED)\b/;

function stopIn(notes: readonly Note[], death: string | undefined): Stop | undefined {
  const last = (topic: Topic): string | undefined => notes.findLast(([said]) => said === topic)?.[1];
  const stage = (last('stage') ?? STAGES[0]) as Stage;
  const [limit, status, violation] = [last('limit'), last('status'), last('violation')];
  if (death) return { stage, by: 'death', cause: death };
  if (limit) return { stage, by: 'limit', cause: limit };
  if (violation && stage !== STAGES.at(-1)) return { stage, by: 'violation', cause: violation };
  return status ? { stage, by: 'status', cause: status } : undefined;
}

/** @param death How the driver crashed or hung, if it did. */
export function miniportAccount(notes: readonly Note[], evidence: Evidence, death?: string): MiniportAccount {
  const all = (topic: Topic): string[] => [
    ...new Set(notes.filter(([said]) => said === topic).map(([, text]) => text)),
  ];
  const stop = stopIn(notes, death);
  const lacksResources = stop?.stage === 'initialize' && stop.by === 'status' && NO_HARDWARE.test(stop.cause);
  const hasDevice = all('device').includes('attached');
  // Software miniports, too, call themselves hardware or import what they never call.
  const needsOne = hasDevice || stop?.stage === 'load' || stop?.stage === 'initialize';
  const sign =
    all('hardware')[0] ??
    evidence.hardware ??
    (lacksResources && !hasDevice ? 'it was given no hardware resources, and says that it lacks some' : undefined);
  return {
    ndis: all('version')[0],
    stop,
    answered: all('answered'),
    declined: all('declined'),
    violations: all('violation').filter((text) => text !== stop?.cause),
    refusals: all('refused'),
    missingImports: [...(evidence.missingImports ?? []), ...all('import')],
    missingKeywords: all('keyword'),
    hasDevice,
    wantsDevice: needsOne ? sign : undefined,
  };
}

/** It got as far as being a running adapter. */
export function starts({ stop }: MiniportAccount): boolean {
  return stop === undefined || STAGES.indexOf(stop.stage) > STAGES.indexOf('restart');
}

export function initializes({ stop }: MiniportAccount): boolean {
  return stop === undefined || STAGES.indexOf(stop.stage) > STAGES.indexOf('initialize');
}
