package gui

import (
	"path/filepath"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"stagewright/device"
	"stagewright/internal/locale"
	"stagewright/internal/settings"
)

// command is one line of a menu. None starts a motion, so that no slip on the keyboard does.
type command struct {
	label   string
	run     func() // nil for a heading, or for a rule if there is no label either
	enabled bool
	ctrl    fyne.KeyName // runs it together with Ctrl
	key     fyne.KeyName // runs it by itself; see window.commonKey
	chosen  bool         // among alternatives
	beside  bool         // it leaves a panel alone, or asks by itself before that is lost
	path    string       // of a recent file
}

type menu struct {
	title    string
	commands func() []command // as of now
}

func (w *window) menus() []menu {
	return []menu{{tr("File"), w.fileCommands}, {tr("Controller"), w.controllerCommands}, {tr("View"), w.viewCommands}, {tr("Help"), w.helpCommands}}
}

func (w *window) fileCommands() []command {
	exportAxis, idle, writable := tr("Export the axis…"), w.idle(), w.writable()
	if w.entered() {
		exportAxis = tr("Export axis %d…", w.session.selected)
	}
	// Saving needs its file in sight, so that Ctrl+S on another page isn't taken for a write to the controller.
	editor, editing := w.front().(*documentPage)
	editing = editing && w.document != nil && idle
	commands := []command{
		{label: tr("Open a file…"), run: w.chooseDocument, enabled: idle, ctrl: fyne.KeyO},
		{label: tr("Save the file"), run: func() { editor.withEdits(editor.saveInPlace) }, enabled: editing && w.document.unsaved() > 0, ctrl: fyne.KeyS},
		{label: tr("Save the file as…"), run: func() { editor.withEdits(editor.saveAs) }, enabled: editing},
		{},
		{label: tr("Import into the controller…"), run: w.importFile, enabled: writable, ctrl: fyne.KeyI},
		{label: exportAxis, run: func() { w.export([]device.Axis{w.session.selected}) }, enabled: writable},
		{label: tr("Export the whole controller…"), run: func() { w.export(w.session.Everything()) }, enabled: writable, ctrl: fyne.KeyE},
		{label: tr("Set-up report…"), run: w.saveReport, enabled: writable, ctrl: fyne.KeyP},
		{},
	}
	if recent := w.remembered.Recent; len(recent) > 0 {
		commands = append(commands, command{label: tr("Recent files")})
		for _, path := range recent {
			commands = append(commands, command{label: filepath.Base(path), path: path, run: func() { w.openPath(path) }, enabled: idle})
		}
		commands = append(commands, command{label: tr("Clear this list"), run: w.forgetFiles, enabled: true, beside: true}, command{})
	}
	return append(commands, command{label: tr("Quit"), run: w.askToClose, enabled: true, beside: true, ctrl: fyne.KeyQ})
}

func (w *window) controllerCommands() []command {
	last, again := w.remembered.Last, tr("Connect to the last controller")
	if last.Port != "" {
		again = tr("Connect to %s", locale.Verbatim(last.Port))
	}
	var edits, unsaved int
	var hasFRAM bool
	if w.entered() {
		edits = w.session.editCount()
		unsaved, _ = w.session.marked(written)
		_, hasFRAM = w.session.Controller.(device.FRAM)
	}
	mayWrite := w.writable() && w.panel == nil // which may be the review of another write
	return []command{
		{label: again, run: w.connectToLast, enabled: last.Port != "" && w.session == nil && w.idle(), beside: true, ctrl: fyne.KeyK},
		{label: tr("Disconnect"), run: w.disconnect, enabled: w.entered() && w.task == nil, beside: true, ctrl: fyne.KeyD},
		{},
		{label: tr("Review the edits…"), run: w.reviewEdits, enabled: mayWrite && edits > 0, ctrl: fyne.KeyR},
		{label: tr("Discard the edits…"), run: w.askToDiscard, enabled: w.task == nil && w.panel == nil && edits > 0},
		{label: tr("Save to FRAM…"), run: w.saveWritten, enabled: mayWrite && hasFRAM && unsaved > 0},
		{label: tr("Undo the last write…"), run: w.undo, enabled: mayWrite},
		{},
		{label: tr("Stop all axes"), run: w.stop, enabled: w.session != nil, beside: true, key: fyne.KeyEscape},
	}
}

func (w *window) viewCommands() (commands []command) {
	for i, kind := range w.pageKinds() {
		commands = append(commands, command{
			label: kind.label, run: func() { w.sidebar.goTo(kind.id) }, enabled: true,
			ctrl: fyne.KeyName(strconv.Itoa(i + 1)), chosen: w.sidebar.tabs[kind.id].selected,
		})
	}
	still := w.still()
	language := func(label, code string) command {
		return command{label: label, run: func() { w.switchLanguage(code) }, enabled: still, beside: true, chosen: code == w.remembered.Language}
	}
	look := func(label, name string) command {
		return command{label: label, run: func() { w.switchTheme(name) }, enabled: true, beside: true, chosen: name == w.remembered.Theme}
	}
	return append(commands,
		command{}, language(tr("The system's language"), ""), language("English", "en"), language("Deutsch", "de"),
		command{}, look(tr("The system's colours"), ""), look(tr("Light"), settings.Light), look(tr("Dark"), settings.Dark))
}

func (w *window) helpCommands() []command {
	return []command{
		{label: tr("Keys and shortcuts"), run: w.showKeys, enabled: true, key: fyne.KeyF1},
		{label: tr("Help with connecting"), run: w.showDoctor, enabled: true},
		{},
		{label: tr("About Stagewright"), run: w.showAbout, enabled: true},
	}
}

// keys names the command's shortcut, if it has one.
func (c command) keys() string {
	switch {
	case c.key == fyne.KeyEscape:
		return tr("Esc")
	case c.ctrl == "":
		return string(c.key)
	case fyne.KeyModifierShortcutDefault == fyne.KeyModifierSuper:
		return "Cmd+" + string(c.ctrl)
	}
	return tr("Ctrl+%s", c.ctrl)
}

// runCommand runs the first command that matches, if that is enabled now.
func (w *window) runCommand(matches func(command) bool) {
	for _, m := range w.menus() {
		commands := m.commands()
		if i := slices.IndexFunc(commands, matches); i >= 0 {
			w.perform(commands[i])
			return
		}
	}
}

func (w *window) perform(c command) {
	if !c.enabled {
		return
	}
	w.menuBar.close()
	if c.beside {
		c.run()
		return
	}
	w.leavePanel(c.run)
}

// listenForShortcuts serves them while no text field has the focus. A field passes them on itself.
func (w *window) listenForShortcuts() {
	for _, key := range "ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789" {
		w.native.Canvas().AddShortcut(&desktop.CustomShortcut{KeyName: fyne.KeyName(key), Modifier: fyne.KeyModifierShortcutDefault}, w.typedShortcut)
	}
}

// typedShortcut never sees Ctrl+A, C, V, X, Y and Z as its own: Fyne gives those types of their own.
func (w *window) typedShortcut(shortcut fyne.Shortcut) {
	if typed, is := shortcut.(*desktop.CustomShortcut); is && typed.Modifier == fyne.KeyModifierShortcutDefault && typed.KeyName != "" {
		w.runCommand(func(c command) bool { return c.ctrl == typed.KeyName })
	}
}
