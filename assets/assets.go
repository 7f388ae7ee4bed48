// Package assets holds the files that are built into the programs.
package assets

import _ "embed"

// Icon is the application's icon, as SVG.
//
//go:embed icon.svg
var Icon []byte

// ExampleSet is a parameter set for the stages of the simulated PS 35.
//
//go:embed example.toml
var ExampleSet string
