// Package gui is the window. It is the only package that imports Fyne.
//
// All state lives on the UI thread. Work on the line or the disk runs in a
// goroutine, which hands its result over with window.post.
package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"stagewright/assets"
	"stagewright/internal/home"
	"stagewright/internal/version"
)

// Run shows the window until it is closed. Motions that it started are stopped before Run returns.
func Run() error {
	folder, err := home.Dir()
	if err != nil {
		return err
	}
	const id = "org.stagewright.app"
	app.SetMetadata(fyne.AppMetadata{ID: id, Name: "Stagewright", Version: version.Number, Migrations: map[string]bool{"fyneDo": true}})
	application := app.NewWithID(id)
	application.SetIcon(appIcon)
	w := newWindow(application, folder, fyne.Do)
	w.native.ShowAndRun()
	// Here rather than in a close handler, which Quit and SIGTERM bypass.
	return w.shutDown()
}

var appIcon = fyne.NewStaticResource("stagewright.svg", assets.Icon)
