version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - gocritic
    - misspell
    - revive
    - unconvert
    - unparam
  settings:
    depguard:
      rules:
        only-the-window-imports-fyne:
          files: ["$all", "!**/gui/*.go"]
          deny:
            - pkg: fyne.io
              desc: stagectl must build without cgo
        simulators-stand-apart:
          files: ["**/device/sim/**"]
          deny:
            - pkg: stagewright/device/ps3x
              desc: a mistake in the driver must not be repeated in its simulator

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
