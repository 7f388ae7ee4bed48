// Package version holds the programs' version number.
package version

// Number is the same as in FyneApp.toml, which a plain build doesn't read.
const Number = "0.1.0"
