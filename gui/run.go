// Package gui is the window. It is the only package that imports Fyne.
//
// All state lives on the UI thread. Work on the line or the disk runs in a
// goroutine, which hands its result over with window.post.
package gui

import (
	"errors"
	"os"
	"os/signal"
	"syscall"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"stagewright/assets"
	"stagewright/internal/home"
	"stagewright/internal/version"
)

// Run shows the window until it is closed. Motions that it started are stopped before Run returns.
func Run() error { return RunWithFile("") }

// RunWithFile is Run with a file open in the editor, unless path is empty. The window tells if it cannot be read.
func RunWithFile(path string) error {
	folder, err := home.Dir()
	if err != nil {
		return err
	}
	const id = "org.stagewright.app"
	app.SetMetadata(fyne.AppMetadata{ID: id, Name: "Stagewright", Version: version.Number, Migrations: map[string]bool{"fyneDo": true}})
	application := app.NewWithID(id)
	application.SetIcon(fyne.NewStaticResource("stagewright.png", assets.IconPNG))
	setLanguage("") // unless the settings name one
	w := newWindow(application, folder, fyne.Do)
	if path != "" {
		w.openPath(path)
	}
	quitOnHangUp(application)
	w.native.ShowAndRun()
	// Here rather than in a close handler, which Quit and SIGTERM bypass.
	return errors.Join(w.shutDown(), w.keepSize())
}

// quitOnHangUp lets the motions be stopped when the terminal closes. Fyne sees to SIGINT and SIGTERM only.
func quitOnHangUp(application fyne.App) {
	if signal.Ignored(syscall.SIGHUP) { // under nohup
		return
	}
	hangUp := make(chan os.Signal, 1)
	signal.Notify(hangUp, syscall.SIGHUP)
	go func() {
		<-hangUp
		fyne.Do(application.Quit)
	}()
}
