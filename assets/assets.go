// Package assets holds the files that are built into the programs.
package assets

import "embed"

// Icon is the application's icon, as SVG.
//
//go:embed icon.svg
var Icon []byte

// IconPNG is Icon in pixels. Drawing the SVG would take a quarter of the window's start.
//
//go:generate rsvg-convert --width 128 --output icon.png icon.svg
//go:embed icon.png
var IconPNG []byte

// ExampleSet is a parameter set for the stages of the simulated PS 35.
//
//go:embed example.toml
var ExampleSet string

// ExamplePath is a closed path for two slides, as CSV.
//
//go:embed example-path.csv
var ExamplePath string

// Translations has a folder for each language below "translations". What its files hold may change.
//
//go:embed translations
var Translations embed.FS
