import type { CompilerError } from '../diagnostics.js';
import type { Copies } from '../staging.js';
import type { Unit } from '../units.js';

/** Edits a unit's copies so that errors which MSVC and the WDK would not give go away. Undefined if it knows of none. */
export type Bridge = (
  copies: Copies,
  unit: Unit,
  errors: readonly CompilerError[],
) => { copies: Copies; warning: string } | undefined;
