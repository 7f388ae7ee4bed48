package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// menuTitle opens and closes one menu.
type menuTitle struct {
	button
	bar   *menuBar
	index int
}

func (m *menuBar) newTitle(index int, label string) *menuTitle {
	t := &menuTitle{bar: m, index: index}
	t.setUp(m.w, t, label, func() { m.openByKey(index) })
	t.quiet()
	return t
}

func (t *menuTitle) MinSize() fyne.Size { return t.Button.MinSize() }

func (t *menuTitle) Tapped(*fyne.PointEvent) {
	if t.bar.shown == t.index && !t.bar.slid {
		t.bar.close()
		return
	}
	t.bar.open(t.index)
}

// MouseIn goes from one open menu to the next. A click that follows is meant to open it, not to close it.
func (t *menuTitle) MouseIn(event *desktop.MouseEvent) {
	t.button.MouseIn(event)
	if t.bar.isOpen() && t.bar.shown != t.index {
		t.bar.open(t.index)
		t.bar.slid = true
	}
}

// KeyDown keeps the arrow keys for the menus, where nobody expects them to jog.
func (t *menuTitle) KeyDown(event *fyne.KeyEvent) {
	titles := t.bar.titles
	switch event.Name {
	case fyne.KeyLeft:
		t.w.native.Canvas().Focus(titles[max(t.index-1, 0)])
	case fyne.KeyRight:
		t.w.native.Canvas().Focus(titles[min(t.index+1, len(titles)-1)])
	case fyne.KeyDown:
		t.bar.openByKey(t.index)
	case fyne.KeyPageUp, fyne.KeyPageDown:
	default:
		t.button.KeyDown(event)
	}
}

// menuShield lies between an open menu and the page. It has the focus, and keeps keys and mouse from the page.
type menuShield struct {
	widget.BaseWidget
	bar     *menuBar
	pressed fyne.KeyName // the last key that went down here, and not the one that opened the menu
}

func (m *menuBar) newShield() *menuShield {
	s := &menuShield{bar: m}
	s.ExtendBaseWidget(s)
	return s
}

func (s *menuShield) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewWithoutLayout())
}

func (s *menuShield) KeyDown(event *fyne.KeyEvent) {
	s.pressed = event.Name
	s.bar.w.commonKey(event)
}

// TypedKey also gets the repeats of a held key.
func (s *menuShield) TypedKey(event *fyne.KeyEvent) {
	m := s.bar
	if event.Name != s.pressed || !m.isOpen() {
		return
	}
	switch event.Name {
	case fyne.KeyDown:
		m.moveMark(1)
	case fyne.KeyUp:
		m.moveMark(-1)
	case fyne.KeyRight:
		m.openByKey(m.shown + 1)
	case fyne.KeyLeft:
		m.openByKey(m.shown - 1)
	case fyne.KeyTab:
		m.close()
	case fyne.KeyReturn, fyne.KeyEnter:
		if m.marked >= 0 {
			m.rows[m.marked].tapped()
		}
	}
}

// Tapped closes the menu, unless the click was on one of its disabled lines.
func (s *menuShield) Tapped(event *fyne.PointEvent) {
	at, size := event.Position.Subtract(s.bar.sheet.Position()), s.bar.sheet.Size()
	if at.X < 0 || at.X >= size.Width || at.Y >= size.Height {
		s.bar.close()
	}
}

// FocusLost takes the menu away, since its keys would now go to the page.
func (s *menuShield) FocusLost() { s.bar.hide() }

func (s *menuShield) FocusGained()                   { s.pressed = "" }
func (s *menuShield) AcceptsTab() bool               { return s.bar.isOpen() }
func (s *menuShield) KeyUp(*fyne.KeyEvent)           {}
func (s *menuShield) TypedRune(rune)                 {}
func (s *menuShield) MouseIn(*desktop.MouseEvent)    {}
func (s *menuShield) MouseMoved(*desktop.MouseEvent) {}
func (s *menuShield) MouseOut()                      {}
func (s *menuShield) Dragged(*fyne.DragEvent)        {}
func (s *menuShield) DragEnd()                       {}
func (s *menuShield) Scrolled(*fyne.ScrollEvent)     {}
