import { expect, it } from 'vitest';
import { buildDriver } from '../../src/build/build.js';
import { scratchFolder } from '../support/cli.js';

const scratch = scratchFolder();

it('builds a definition whose parameter types differ from its prototype, as MSVC does', async () => {
  scratch.write('nic/nic.h', '#include <ndis.h>\nULONG Count(NDIS_HANDLE Adapter);\n');
  scratch.write(
    'nic/count.c',
    '#include "nic.h"\n\nULONG\nCount(PULONG Adapter) // the real type;\n{\n    return *Adapter;\n}\n',
  );
  scratch.write(
    'nic/entry.c',
    '#include "nic.h"\nC_ASSERT(sizeof(long) == 4);\nNTSTATUS DriverEntry(PDRIVER_OBJECT o, PUNICODE_STRING p) { return Count(o) + ZwUnheardOf(p); }\n',
  );
  expect(await buildDriver(`${scratch.path}/nic`)).toMatchObject({
    kind: 'software miniport',
    missing: ['ZwUnheardOf'],
  });
});

it('calls an inline function whose body is in another file, as MSVC does', async () => {
  scratch.write('far/far.h', '#include <ndis.h>\nextern\nFORCEINLINE\nULONG\nTwice(\n    _In_ ULONG Value\n    );\n');
  scratch.write('far/twice.c', '#include "far.h"\nextern FORCEINLINE ULONG Twice(ULONG Value) { return 2 * Value; }\n');
  scratch.write(
    'far/entry.c',
    '#include "far.h"\nNTSTATUS DriverEntry(PDRIVER_OBJECT o, PUNICODE_STRING p) { return Twice(p->Length); }\n',
  );
  expect(await buildDriver(`${scratch.path}/far`)).toMatchObject({ missing: [] });
});
