package gui

import (
	"context"
	"errors"
	"strings"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"

	"stagewright/catalog"
)

// page is what fills the middle of the window.
type page interface {
	content() fyne.CanvasObject
	// update brings the page in line with the session. It runs after every poll, so it must be cheap.
	update()
}

// keyedPage is a page with keys of its own.
type keyedPage interface {
	keyDown(fyne.KeyName)
	keyUp(fyne.KeyName)
}

// window is the frame around the pages, and the state that they share.
type window struct {
	native fyne.Window
	home   string // the data folder

	onUIThread func(func())
	alive      context.Context // ends when the window has closed
	end        context.CancelFunc
	workers    sync.WaitGroup

	session *session         // nil while not connected
	task    *task            // nil while none runs
	catalog *catalog.Catalog // nil until a page has needed it

	document *document // nil until a file has been opened

	header  *header
	sidebar *sidebar
	footer  *footer
	side    slot
	middle  slot
	notice  slot

	connectPage *connectPage
	page        page
	panel       page // covers the page until it is closed; may be nil
	lastFolder  string
}

func newWindow(application fyne.App, home string, onUIThread func(func())) *window {
	application.Settings().SetTheme(calmTheme{theme.DefaultTheme()})
	w := &window{
		native: application.NewWindow("Stagewright"), home: home, onUIThread: onUIThread,
		side: newSlot(), middle: newSlot(), notice: newSlot(),
	}
	w.alive, w.end = context.WithCancel(context.Background())
	w.header, w.footer = w.newHeader(), w.newFooter()
	w.notice.Hide()
	w.native.SetPadded(false)
	w.native.SetContent(column(0,
		w.header.content, rule(),
		grow(sideBySide(0, w.side.Container, grow(padded(gapLarge, gap, column(gap, grow(w.middle.Container), w.notice.Container))))),
		rule(), w.footer.content))
	if keyboard, has := w.native.Canvas().(desktop.Canvas); has {
		keyboard.SetOnKeyDown(w.keyDown)
		keyboard.SetOnKeyUp(w.keyUp)
	}
	application.Lifecycle().SetOnExitedForeground(w.letGo)
	w.native.SetCloseIntercept(w.askToClose)
	w.connectPage = w.newConnectPage()
	w.showSidebar(connectTab)
	w.native.Resize(fyne.NewSize(1240, 680)) // fits a screen of 1280x720 with its title bar
	return w
}

// post runs f on the UI thread and waits for it. The wait bounds Fyne's queue, and
// it lets a jog run out if the window hangs and can no longer see the release.
func (w *window) post(f func()) {
	if w.alive.Err() != nil {
		return
	}
	done := make(chan struct{})
	w.onUIThread(func() {
		defer close(done)
		if w.alive.Err() == nil {
			f()
			w.update()
		}
	})
	select {
	case <-done:
	case <-w.alive.Done():
	}
}

// unwritten counts the edits that would be lost with the session.
func (w *window) unwritten() int {
	count := w.session.editCount()
	for _, p := range w.sidebar.pages {
		if drafting, is := p.(interface{ drafts() int }); is {
			count += drafting.drafts()
		}
	}
	return count
}

// askToClose closes the window, unless edits would be lost.
func (w *window) askToClose() {
	edits := 0
	if w.entered() {
		edits = w.unwritten()
	}
	if w.document != nil {
		edits += w.document.unsaved()
	}
	if edits == 0 {
		w.native.Close()
		return
	}
	w.confirm(tr("Close and lose the edits?"), plural(edits, "1 edit has been neither written nor saved.", "%d edits have been neither written nor saved."), tr("Close"), w.native.Close)
}

// shutDown stops the motions and frees the port. The event loop has ended by then.
func (w *window) shutDown() error {
	w.end()
	w.workers.Wait()
	if w.session == nil {
		return nil
	}
	return w.session.close()
}

func (w *window) update() {
	w.header.update()
	w.footer.update()
	w.sidebar.update()
	w.front().update()
}

// entered reports whether a controller is connected and has been read.
func (w *window) entered() bool { return w.session != nil && w.session.scopes != nil }

func (w *window) front() page {
	if w.panel != nil {
		return w.panel
	}
	return w.page
}

// show goes to a page.
func (w *window) show(p page) {
	w.page = p
	w.open(nil)
}

// open covers the page with a panel. Unlike a dialog, it leaves STOP within reach.
func (w *window) open(panel page) {
	w.letGo()
	w.unfocus()
	w.dismiss()
	w.panel = panel
	w.update()
	w.middle.put(w.front().content())
}

func (w *window) closePanel() { w.open(nil) }

func (w *window) unfocus() { w.native.Canvas().Unfocus() }

// tell shows a message below the page until the next action.
func (w *window) tell(t tone, message string, buttons ...fyne.CanvasObject) {
	buttons = append(buttons, w.button("", w.dismiss).with(theme.CancelIcon()).quiet())
	w.notice.put(callout(t, message, buttons...))
	setVisible(w.notice.Container, true)
}

func (w *window) dismiss() { setVisible(w.notice.Container, false) }

func (w *window) fail(err error) {
	if errors.Is(err, context.Canceled) {
		w.tell(toneCaution, sentence(strings.Replace(err.Error(), context.Canceled.Error(), tr("cancelled"), 1)))
		return
	}
	w.tell(toneFault, sentence(err.Error()))
}

func (w *window) stopOnEscape(event *fyne.KeyEvent) {
	if event.Name == fyne.KeyEscape {
		w.stop()
	}
}

func (w *window) keyDown(event *fyne.KeyEvent) {
	w.stopOnEscape(event)
	if p, hasKeys := w.front().(keyedPage); hasKeys {
		p.keyDown(event.Name)
	}
}

func (w *window) keyUp(event *fyne.KeyEvent) {
	if p, hasKeys := w.front().(keyedPage); hasKeys {
		p.keyUp(event.Name)
	}
}
