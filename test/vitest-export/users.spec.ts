// A user's test file, run by vitest.test.ts in a vitest of its own.
import { testVectors } from 'ndis-conform/vitest';

testVectors({ target: 'model', suites: [process.env.VECTORS], baseline: process.env.BASELINE, require: ['sriov'] });
testVectors({ target: 'model:6.20', suites: ['ndis630-sriov'], ids: ['sriov/switch/delete-unused'] });
