// Package console lets the window's program be heard: on Windows, where it has no
// console, and wherever its window cannot be opened.
package console

import (
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strings"
)

// What Fyne and GLFW log when there will be no window. They return no error, and then hang or panic.
var (
	causeFollows = []string{"window creation error", "failed to initialise GLFW", "failed to initialise OpenGL"}
	noOpenGL     = []string{"dummy context", "Failed to load opengl32.dll"}
	noDisplay    = []string{"Failed to open display", "DISPLAY environment variable is missing"}
)

// watchStart ends the program with a message if its window cannot be opened.
func watchStart(messages io.Writer) {
	log.SetOutput(&startWatcher{log: os.Stderr, failed: func(message string) {
		_, _ = fmt.Fprintln(messages, message)
		os.Exit(1)
	}})
}

// startWatcher passes Fyne's log on, and picks a failed start out of it.
type startWatcher struct {
	log    io.Writer
	failed func(message string)

	failing bool // package log writes one line at a time
}

func (w *startWatcher) Write(data []byte) (int, error) {
	_, _ = w.log.Write(data) // it may lead nowhere
	line := strings.TrimSpace(string(data))
	says := func(signs []string) bool {
		return slices.ContainsFunc(signs, func(sign string) bool { return strings.Contains(line, sign) })
	}
	_, platformError, _ := strings.Cut(line, "PlatformError: ")
	switch _, cause, has := strings.Cut(line, "Cause: "); {
	case has && w.failing:
		w.failed(needsOpenGL(cause))
	case platformError != "" && says(noOpenGL):
		w.failed(needsOpenGL(platformError))
	case platformError != "" && says(noDisplay):
		w.failed(fmt.Sprintf("Stagewright finds no screen for its window. Start it on a desktop with X11 or XWayland, or use stagectl. The cause: %s", platformError))
	}
	w.failing = says(causeFollows)
	return len(data), nil
}

func needsOpenGL(cause string) string {
	return fmt.Sprintf("Stagewright cannot open its window, which needs OpenGL 2.1. Install the driver of your graphics card; "+
		"in a virtual machine or over Remote Desktop, see docs/install.md. stagectl works without it. The cause: %s", cause)
}
