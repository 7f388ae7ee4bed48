// Command empty shows a Fyne window with nothing in it: the baseline of the window's figures.
package main

import (
	"fyne.io/fyne/v2"     //nolint:depguard // no part of stagectl
	"fyne.io/fyne/v2/app" //nolint:depguard // no part of stagectl
)

func main() {
	window := app.New().NewWindow("Empty")
	window.Resize(fyne.NewSize(1240, 680)) // as Stagewright's
	window.ShowAndRun()
}
