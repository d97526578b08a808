pool:
  vmImage: ubuntu-latest
steps:
  - task: UseNode@1
    inputs:
      version: 22.x
  - script: npm ci
  - script: npx --no ndis-conform run --junit reports/vectors.xml --html reports/vectors.html
  - script: npx --no ndis-conform fuzz --time 60s --junit reports/fuzz.xml
    condition: succeededOrFailed()
  - task: PublishTestResults@2
    condition: succeededOrFailed()
    inputs:
      testResultsFiles: reports/*.xml
  - publish: reports
    condition: succeededOrFailed()
    artifact: ndis-conform
