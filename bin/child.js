// Starts the process that holds a driver. It is no command; see src/session/child.ts.
const path = require('node:path');
const { requireCached } = require('../dist/bundle/code-cache.cjs');

requireCached(path.join(__dirname, '../dist/bundle/child.cjs'));
