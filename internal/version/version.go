// Package version holds the programs' version number.
package version

// Number is also read by the packaging. FyneApp.toml repeats it for Fyne's own tool.
const Number = "0.1.0"
