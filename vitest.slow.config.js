import { defineConfig } from 'vitest/config';
import usual from './vitest.config.js';

// What `npm test` leaves to .ci/run.
export default defineConfig({ test: { ...usual.test, include: usual.test.exclude, exclude: [] } });
