import { NDIS_VERSIONS, type NdisVersion } from '../ndis/versions.js';

/**
 * - `must`: a page demands it of a miniport, and a violation fails.
 * - `should`: a page advises or only implies it. A violation is a warning, and fails under `--strict`.
 * - `robustness`: input that NDIS would stop; only a crash, a hang or damaged state counts.
 * - `open`: the pages do not decide, so each outcome that the statement lists passes.
 */
export const LEVELS = ['must', 'should', 'robustness', 'open'] as const;
export type Level = (typeof LEVELS)[number];

export interface RuleText {
  readonly level: Level;
  readonly versions: readonly NdisVersion[];
  readonly statement: string;
  /** The address of Microsoft's page. */
  readonly source: string;
  /** For a `must`: the section of that page which demands it. */
  readonly section?: string;
}

const DRIVERS = 'https://learn.microsoft.com/windows-hardware/drivers';

export function page(path: string): string {
  return `${DRIVERS}/${path}`;
}

/** A page of the network driver design guide. */
export function guide(name: string): string {
  return page(`network/${name}`);
}

/** The reference page of a structure in ntddndis.h. */
export function structure(name: string): string {
  return page(`ddi/ntddndis/ns-ntddndis-_ndis_${name}`);
}

export const FIELD_PAGE = structure('receive_filter_field_parameters');
export const FILTER_PAGE = structure('receive_filter_parameters');
export const CAPABILITIES_PAGE = structure('receive_filter_capabilities');
export const REQUEST_PAGE = page('ddi/oidrequest/ns-oidrequest-ndis_oid_request');

/** A reference page of ndis.h. */
export function reference(name: string): string {
  return page(`ddi/ndis/${name}`);
}

type Versions = NdisVersion | 'both';

export function rule(level: Exclude<Level, 'must'>, version: Versions, source: string, statement: string): RuleText {
  return { level, versions: version === 'both' ? NDIS_VERSIONS : [version], statement, source };
}

export function must(version: Versions, source: string, section: string, statement: string): RuleText {
  return { ...rule('should', version, source, statement), level: 'must', section };
}
