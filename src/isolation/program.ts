import type { Target } from '../ndis/adapter.js';
import type { Program } from '../targets/exec/command.js';
import { Connection } from '../targets/exec/connection.js';
import { ExecTarget } from '../targets/exec/target.js';
import { describeExit, DriverDied } from './death.js';
import type { Journal } from './journal.js';

/** Starts the program of an `exec:` target from the child process, whose journal then tells of its life and death. */
export function startProgram(program: Program, journal: Journal): Target {
  return new ExecTarget(
    new Connection(program, {
      replied: () => journal.beat(),
      describeExit,
      // Read now: closing the adapter on the way out moves the journal on.
      crash: (how) => new DriverDied('DRIVER-CRASH', how, journal.read()),
    }),
  );
}
