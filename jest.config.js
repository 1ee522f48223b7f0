const common = {
  testEnvironment: 'node',
  transform: {
    '\\.ts$': [
      'ts-jest',
      {
        tsconfig: {
          target: 'ES2022',
          module: 'CommonJS',
          moduleResolution: 'Node10',
          rootDir: '.',
          esModuleInterop: true,
          isolatedModules: true,
          useDefineForClassFields: false,
        },
      },
    ],
  },
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  modulePathIgnorePatterns: ['<rootDir>/dist', '<rootDir>/spec/runtimes/node_modules'],
};

export default {
  testTimeout: 300_000,
  maxWorkers: '100%',
  collectCoverageFrom: ['lib/**/*.ts', '!lib/dump/page/**'],
  coverageReporters: ['text'],
  coverageThreshold: { global: { lines: 95 } },
  projects: [
    {
      ...common,
      displayName: 'unit',
      testMatch: ['<rootDir>/spec/**/*.spec.ts'],
      testPathIgnorePatterns: ['<rootDir>/spec/interop/'],
      setupFiles: ['<rootDir>/spec/support/use-generated.ts'],
      setupFilesAfterEnv: ['<rootDir>/spec/support/check-engine.ts'],
      globals: { ENGINE: 'generated' },
    },
    {
      ...common,
      displayName: 'fallback',
      testMatch: ['<rootDir>/spec/(schema|writer|reader|pem)/*.spec.ts'],
      setupFiles: ['<rootDir>/spec/support/use-fallback.ts'],
      setupFilesAfterEnv: ['<rootDir>/spec/support/check-engine.ts'],
      globals: { ENGINE: 'fallback' },
    },
    {
      ...common,
      displayName: 'fuzz',
      testMatch: ['<rootDir>/spec/(fuzz|combination)/*.spec.ts'],
      // The laws get other cases than in `npm test`, and more of them.
      globals: { FUZZ_ROUNDS: 500_000, LAW_SEED: 10_000, LAW_ROUNDS: 250 },
    },
    { ...common, displayName: 'interop', testMatch: ['<rootDir>/spec/interop/*.spec.ts'] },
  ],
};
