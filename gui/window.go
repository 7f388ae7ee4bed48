package gui

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"

	"stagewright/catalog"
	"stagewright/internal/settings"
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

	preferences

	frame   slot
	body    *fyne.Container // all below the header
	menuBar *menuBar
	header  *header
	sidebar *sidebar
	footer  *footer
	side    slot
	middle  slot
	notice  slot

	connectPage *connectPage
	page        page
	panel       page // covers the page until it is closed; may be nil
	behind      page // a panel with a draft, while a question covers it; may be nil
	lastFolder  string

	tabStart *tabStart
	followed fyne.Focusable // the last one that was scrolled into view
}

func newWindow(application fyne.App, home string, onUIThread func(func())) *window {
	w := &window{home: home, onUIThread: onUIThread, frame: newSlot(), side: newSlot(), middle: newSlot(), notice: newSlot()}
	w.alive, w.end = context.WithCancel(context.Background())
	remembered, unreadable := settings.Read(home)
	w.remembered = remembered
	if w.remembered.Language != "" {
		setLanguage(w.remembered.Language)
	}
	if len(w.remembered.Recent) > 0 {
		w.lastFolder = filepath.Dir(w.remembered.Recent[0])
	}
	w.applyTheme()
	w.native, w.tabStart = application.NewWindow("Stagewright"), w.newTabStart()
	w.native.SetPadded(false)
	w.native.SetContent(w.frame.Container)
	if keyboard, has := w.native.Canvas().(desktop.Canvas); has {
		keyboard.SetOnKeyDown(w.keyDown)
		keyboard.SetOnKeyUp(w.keyUp)
	}
	w.listenForShortcuts()
	application.Lifecycle().SetOnExitedForeground(w.letGo)
	w.native.SetCloseIntercept(w.askToClose)
	w.native.SetOnDropped(w.dropped)
	w.build(w.remembered.Last, connectTab)
	w.restoreSize()
	w.complainOfSettings(unreadable)
	return w
}

// build makes all that the window shows, in the present language.
func (w *window) build(offered settings.Connection, first pageID) {
	w.notice.Hide()
	w.menuBar = w.newMenuBar()
	w.header, w.footer, w.connectPage = w.newHeader(), w.newFooter(), w.newConnectPage(offered)
	w.body = container.NewStack(column(0,
		grow(sideBySide(0, w.side.Container, w.tabStart, grow(padded(gapLarge, gap, column(gap, grow(w.middle.Container), w.notice.Container))))),
		rule(), w.footer.content), w.menuBar.layer)
	w.showSidebar(first)
	w.frame.put(column(0, w.header.content, rule(), grow(w.body)))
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
	w.menuBar.update()
	w.dropUnseenFocus()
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
	w.panel, w.behind = panel, nil
	w.update()
	w.middle.put(w.front().content())
}

func (w *window) closePanel() { w.open(w.behind) }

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

// commonKey serves the keys that work whatever has the focus.
func (w *window) commonKey(event *fyne.KeyEvent) {
	switch event.Name {
	case fyne.KeyEscape:
		w.stop()
		w.menuBar.close()
	case fyne.KeyF1:
		w.runCommand(func(c command) bool { return c.key == event.Name })
	case fyne.KeyF10:
		if w.menuBar.isOpen() {
			w.menuBar.close()
		} else {
			w.menuBar.openByKey(0)
		}
	}
}

func (w *window) keyDown(event *fyne.KeyEvent) {
	w.commonKey(event)
	if event.Name == fyne.KeyTab && w.native.Canvas().Focused() == nil {
		w.tabStart.take()
	}
	if p, hasKeys := w.front().(keyedPage); hasKeys {
		p.keyDown(event.Name)
	}
}

func (w *window) keyUp(event *fyne.KeyEvent) {
	if p, hasKeys := w.front().(keyedPage); hasKeys {
		p.keyUp(event.Name)
	}
}
