ndis-conform:
  image: node:lts
  script:
    - npm ci
    - npx --no ndis-conform run --junit reports/vectors.xml --html reports/vectors.html
    - npx --no ndis-conform fuzz --time 60s --junit reports/fuzz.xml
  artifacts:
    when: always
    paths:
      - reports/
    reports:
      junit: reports/*.xml
