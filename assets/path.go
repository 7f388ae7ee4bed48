package assets

import _ "embed"

// ExamplePath is a closed path for two slides, as CSV.
//
//go:embed example-path.csv
var ExamplePath string
