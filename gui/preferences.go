package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/internal/settings"
)

// preferences is the window's copy of the settings file.
type preferences struct {
	remembered settings.Settings
	stored     chan struct{} // closed once the newest change is on disk; nil before the first
	complained bool          // of a file that cannot be read or written; once is enough
	firstSize  fyne.Size
}

// remember changes the settings at once, and their file in the background, in the order of the calls.
func (w *window) remember(edit func(*settings.Settings)) {
	edit(&w.remembered)
	earlier, stored := w.stored, make(chan struct{})
	w.stored = stored
	w.quietly(func() func() {
		defer close(stored)
		if earlier != nil {
			<-earlier
		}
		err := settings.Change(w.home, edit)
		return func() { w.complainOfSettings(err) }
	})
}

func (w *window) complainOfSettings(err error) {
	if err != nil && !w.complained {
		w.complained = true
		w.tell(toneCaution, sentence(err.Error())+"\n"+tr("The window's settings are not kept until this is mended, or that file is moved away."))
	}
}

func (w *window) forgetFiles() { w.remember(func(s *settings.Settings) { s.Recent = nil }) }

func (w *window) restoreSize() {
	w.firstSize = fyne.NewSize(1240, 680) // fits a screen of 1280x720 with its title bar
	if size := w.remembered.Window; size.Width > 0 && size.Height > 0 {
		w.firstSize = fyne.NewSize(float32(size.Width), float32(size.Height))
	}
	w.native.Resize(w.firstSize)
}

// keepSize runs after the event loop has ended.
func (w *window) keepSize() error {
	const rounding = 3 // to whole pixels and back, which would let the size creep from start to start
	size := w.native.Canvas().Size()
	change := size.Subtract(w.firstSize)
	if w.complained || max(change.Width, -change.Width, change.Height, -change.Height) < rounding {
		return nil
	}
	return settings.Change(w.home, func(s *settings.Settings) { s.Window = settings.Size{Width: int(size.Width), Height: int(size.Height)} })
}

func (w *window) applyTheme() {
	var look fyne.Theme = calmTheme{theme.DefaultTheme()}
	switch w.remembered.Theme {
	case settings.Light:
		look = fixedVariant{look, theme.VariantLight}
	case settings.Dark:
		look = fixedVariant{look, theme.VariantDark}
	}
	fyne.CurrentApp().Settings().SetTheme(look)
}

func (w *window) switchTheme(name string) {
	w.remember(func(s *settings.Settings) { s.Theme = name })
	w.applyTheme()
}

// still reports whether no task runs and nothing moves, whoever started it.
func (w *window) still() bool {
	if w.entered() && w.session.lost == nil {
		for _, scope := range w.session.scopes {
			if scope.status.State.InMotion() {
				return false
			}
		}
	}
	return w.idle()
}

// switchLanguage builds all texts anew. The connection, its edits, the test run and the open file stay.
func (w *window) switchLanguage(code string) {
	if code == w.remembered.Language {
		return
	}
	w.askBeforeLosingDrafts(w.drafts(), tr("Switch the language and lose the drafts?"), tr("Switch the language"), func() {
		if !w.still() {
			w.tell(toneCaution, tr("Wait until the running action has ended, or stop it."))
			return
		}
		w.remember(func(s *settings.Settings) { s.Language = code })
		setLanguage(code)
		if s := w.session; s != nil && s.run != nil {
			old := s.run
			s.run = w.newRunEditor()
			s.run.steps, s.run.stored, s.run.records, s.run.length = old.steps, old.stored, old.records, old.length
			s.run.show(-1)
		}
		w.build(w.connectPage.typed(), w.sidebar.tab)
	})
}
