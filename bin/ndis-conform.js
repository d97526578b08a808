#!/usr/bin/env node
const path = require('node:path');
const { requireCached } = require('../dist/bundle/code-cache.cjs');

void requireCached(path.join(__dirname, '../dist/bundle/cli.cjs')).main(process.argv);
