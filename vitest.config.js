import { defineConfig } from 'vitest/config';

// The time limits only catch a hang: tests compile C and start processes, on machines of any speed.
export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These take long, or need clang or QEMU. `npm run test:slow` runs them.
    exclude: ['test/**/*.slow.test.ts', 'test/sys/*.test.ts', 'test/qemu/*.test.ts'],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: '100%',
    // Each of the hundreds of processes that tests start would read these, and none makes a connection.
    env: { NODE_EXTRA_CA_CERTS: '' },
  },
});
