// Where mingw-w64 is wrong or out of date.

export interface KnownDifference {
  readonly reason: string;
  /** Our value for each subject, as the check prints it. Any other value still fails. */
  readonly ours: Readonly<Record<string, string>>;
}

/** These tell which version a unit is compiled for, and nothing about Windows. */
export const VERSION_SWITCHES =
  /^(NTDDI_VERSION|_WIN32_WINNT|NDIS_MINIPORT_MINOR_VERSION|NDIS_SUPPORT_\w+|NDIS_LEGACY_\w+)$/;

export const KNOWN_DIFFERENCES: readonly KnownDifference[] = [];
