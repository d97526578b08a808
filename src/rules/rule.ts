import { NDIS_VERSIONS, type NdisVersion } from '../ndis/versions.js';

/**
 * - `must`: a violation fails.
 * - `should`: a violation is a warning, and fails under `--strict`.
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
}

const DRIVERS = 'https://learn.microsoft.com/windows-hardware/drivers';

/** A page of the network driver design guide. */
export function guide(page: string): string {
  return `${DRIVERS}/network/${page}`;
}

/** The reference page of a structure in ntddndis.h. */
export function structure(name: string): string {
  return `${DRIVERS}/ddi/ntddndis/ns-ntddndis-_ndis_${name}`;
}

export const FIELD_PAGE = structure('receive_filter_field_parameters');
export const FILTER_PAGE = structure('receive_filter_parameters');
export const CAPABILITIES_PAGE = structure('receive_filter_capabilities');
export const REQUEST_PAGE = `${DRIVERS}/ddi/oidrequest/ns-oidrequest-ndis_oid_request`;

/** A reference page of ndis.h. */
export function reference(page: string): string {
  return `${DRIVERS}/ddi/ndis/${page}`;
}

export function rule(level: Level, version: NdisVersion | 'both', source: string, statement: string): RuleText {
  return { level, versions: version === 'both' ? NDIS_VERSIONS : [version], statement, source };
}
