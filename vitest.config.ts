import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['packages/*/test/**/*.test.ts'],
    // Generous, since no test measures time; this only ends one that hangs.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
