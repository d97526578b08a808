import { defineConfig } from 'vitest/config';
import usual from './vitest.config.js';

// The tests that need clang and lld-link.
export default defineConfig({ test: { ...usual.test, include: ['test/sys/**/*.test.ts'], exclude: [] } });
