import { afterEach, expect, it, vi } from 'vitest';
import { Journal } from '../../src/isolation/journal.js';
import { namelessFile } from '../../src/isolation/nameless.js';

function ends() {
  const [file] = namelessFile();
  return { writer: new Journal(file), reader: new Journal(file) };
}

afterEach(() => vi.restoreAllMocks());

it('gives the position, and only the records since the last restart', () => {
  const { writer, reader } = ends();
  writer.append({ long: 'é\n\0'.repeat(50) });
  writer.append('second');
  expect(reader.read().records).toEqual([{ long: 'é\n\0'.repeat(50) }, 'second']);
  writer.restart(7);
  expect(reader.read()).toEqual({ position: 7, records: [] });
  writer.append(1);
  writer.moveTo(8);
  expect(reader.read()).toEqual({ position: 8, records: [1] });
});

it('shows life whenever time has passed, even backwards, and keeps its position', () => {
  const { writer, reader } = ends();
  writer.restart(3);
  const changes = [1000, 1001, 1100, 500].map((now) => {
    const before = reader.pulse();
    vi.spyOn(Date, 'now').mockReturnValue(now);
    writer.beat();
    return reader.pulse() !== before;
  });
  expect([changes, reader.read().position]).toEqual([[true, false, true, true], 3]);
});
