// `run` reads the INF beside an image, so the project's is copied there. A last line tells our copy from the user's file.
import { existsSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { readText } from '../../files/text.js';
import { writeAtomically } from '../../files/write.js';

const MARK = '; This copy is written by each ndis-conform build --sys. Remove this line to keep your edits.';

/**
 * Makes `place` a copy of the INF, or takes away an earlier copy if there is no INF.
 * @returns False if another file stands there, which is left alone.
 */
export function placeInf(inf: string | undefined, place: string): boolean {
  if (inf && resolve(inf) === resolve(place)) return true;
  if (existsSync(place) && !(statSync(place).isFile() && readText(place).includes(MARK))) return false;
  if (inf)
    writeAtomically(place, `${readText(inf).replaceAll('\x1a', '').replace(MARK, '').trimEnd()}\r\n\r\n${MARK}\r\n`);
  else rmSync(place, { force: true });
  return true;
}
