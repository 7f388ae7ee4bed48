// Package fuzztest holds the fuzz targets of the drivers and the simulators. Each has a
// seeded corpus, which a plain "go test" runs. docs/endurance.md says how to run them for longer.
package fuzztest
