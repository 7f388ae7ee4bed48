// Package console lets the window's program be heard on Windows, where it has no console.
package console

import (
	"fmt"
	"io"
	"strings"
)

// noWindow is how Fyne begins to log that there will be no window. It logs the cause next, and ends the program.
var noWindow = []string{"window creation error", "failed to initialise GLFW", "failed to initialise OpenGL"}

// startWatcher passes Fyne's log on, and picks a failed start out of it.
type startWatcher struct {
	log    io.Writer
	failed func(message string)

	failing bool // package log writes one line at a time
}

func (w *startWatcher) Write(line []byte) (int, error) {
	_, _ = w.log.Write(line) // it may lead nowhere
	if _, cause, has := strings.Cut(string(line), "Cause:"); has && w.failing {
		w.failed(fmt.Sprintf("Stagewright cannot open its window, which needs OpenGL 2.1. Install the driver of your graphics card; "+
			"in a virtual machine or over Remote Desktop, see docs/install.md. stagectl works without it. The cause: %s", strings.TrimSpace(cause)))
	}
	w.failing = false
	for _, sign := range noWindow {
		w.failing = w.failing || strings.Contains(string(line), sign)
	}
	return len(line), nil
}
