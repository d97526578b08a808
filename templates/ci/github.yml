name: ndis-conform
on: [push, pull_request]
permissions:
  contents: read
jobs:
  receive-filters:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: lts/*
      - run: npm ci
      - run: npx --no ndis-conform run --junit reports/vectors.xml --html reports/vectors.html
      - run: npx --no ndis-conform fuzz --time 60s --junit reports/fuzz.xml
        if: ${{ !cancelled() }}
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: ndis-conform
          path: reports/
