package gui

import (
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// menuBar is the menus' titles, and the drop-down of the one that is open. Fyne's own menu is an
// overlay, which swallows Esc and the click on STOP. This one is a layer over what lies below the header.
type menuBar struct {
	w       *window
	menus   []menu
	titles  []*menuTitle
	content fyne.CanvasObject // for the header
	layer   *fyne.Container
	shield  *menuShield
	sheet   slot

	shown    int // the open menu, or -1
	commands []command
	rows     []*tile        // for each command; nil where there is nothing to choose
	slid     bool           // the pointer has opened it, without a click
	marked   int            // the row that Enter chooses, or -1
	before   fyne.Focusable // gets the focus back; may be nil
}

func (w *window) newMenuBar() *menuBar {
	m := &menuBar{w: w, menus: w.menus(), sheet: newSlot(), shown: -1}
	var titles []fyne.CanvasObject
	for i, menu := range m.menus {
		m.titles = append(m.titles, m.newTitle(i, menu.title))
		titles = append(titles, m.titles[i])
	}
	m.content, m.shield = row(0, titles...), m.newShield()
	m.layer = container.New(m, m.shield, m.sheet.Container)
	m.layer.Hide()
	return m
}

func (m *menuBar) isOpen() bool { return m.shown >= 0 }

// open ends a held jog, since the release of its key or button would go to the menu.
func (m *menuBar) open(index int) {
	w := m.w
	w.letGo()
	if !m.isOpen() {
		m.before = w.native.Canvas().Focused()
	}
	m.shown, m.marked, m.slid = (index+len(m.menus))%len(m.menus), -1, false
	m.fill(m.menus[m.shown].commands())
	m.showState()
	w.native.Canvas().Focus(m.shield)
}

// openByKey also marks the first command.
func (m *menuBar) openByKey(index int) {
	m.open(index)
	m.moveMark(1)
}

// close gives the focus back, so that an arrow key meant for a text field doesn't jog.
func (m *menuBar) close() {
	if !m.isOpen() {
		return
	}
	m.hide()
	if m.w.unfocus(); m.before != nil && m.w.pathTo(m.before) != nil {
		m.w.native.Canvas().Focus(m.before)
	}
}

func (m *menuBar) hide() {
	m.shown = -1
	m.showState()
}

func (m *menuBar) showState() {
	for i, title := range m.titles {
		importance := widget.LowImportance
		if i == m.shown {
			importance = widget.MediumImportance
		}
		title.relabel(title.Text, importance)
	}
	setVisible(m.layer, m.isOpen())
}

// update follows what becomes possible or impossible while a menu is open.
func (m *menuBar) update() {
	if !m.isOpen() {
		return
	}
	now := m.menus[m.shown].commands()
	if !slices.EqualFunc(now, m.commands, func(a, b command) bool { return a.label == b.label && a.enabled == b.enabled && a.chosen == b.chosen }) {
		m.fill(now)
	}
}

func (m *menuBar) fill(commands []command) {
	m.commands, m.rows = commands, make([]*tile, len(commands))
	lines := make([]fyne.CanvasObject, len(commands))
	for i, c := range commands {
		switch {
		case c.label == "":
			lines[i] = padded(gapSmall, gapSmall-2, rule())
		case c.run == nil:
			lines[i] = padded(gapSmall+2, 2, caption(c.label))
		default:
			content, label := menuLine(c)
			if lines[i] = content; c.enabled {
				m.rows[i] = m.w.tile(content, func() { m.w.perform(c) })
				m.rows[i].label, m.rows[i].leavesFocus, lines[i] = label, true, m.rows[i]
			}
		}
	}
	list := padded(gapSmall-2, gapSmall-2, column(0, lines...))
	scroll := container.NewVScroll(list)
	scroll.SetMinSize(list.MinSize().Min(m.w.body.Size()))
	m.sheet.put(container.NewStack(newSurface(fillCard, theme.ColorNameInputBorder, radius), scroll))
	m.Layout(nil, m.w.body.Size())
	m.mark(m.marked)
}

func menuLine(c command) (line fyne.CanvasObject, label *text) {
	const tickWidth, recentWidth = 20, 420
	tick, keys := widget.NewIcon(nil), caption(c.keys())
	if c.chosen {
		tick.SetResource(theme.ConfirmIcon())
	}
	label = verbatim(c.label) // translated already, and a language goes by its own name
	words := row(2*gapLarge, grow(label), keys)
	if c.path != "" {
		label = verbatim(c.label).shortened()
		words = row(0, fixed(recentWidth, fileWithFolder(label, c.path)))
	}
	if !c.enabled {
		label.in(theme.ColorNameDisabled)
		keys.in(theme.ColorNameDisabled)
	}
	return padded(gapSmall+2, gapSmall-1, row(gapSmall, fixed(tickWidth, tick), grow(words))), label
}

// fileWithFolder shares a line between a file's name and its folder, which tells files of one name apart.
func fileWithFolder(name *text, path string) fyne.CanvasObject {
	const longestName = 220
	folder := verbatim(filepath.Dir(path)).sized(sizeSmall).in(inkMuted).shortened()
	return row(gap, fixed(min(longestName, name.width(name.content)+1), name), grow(folder))
}

func (m *menuBar) mark(index int) {
	m.marked = -1
	for i, t := range m.rows {
		if t == nil {
			continue
		}
		if t.choose(i == index); i == index {
			m.marked = i
			m.w.scrollTo(t)
		}
	}
}

// moveMark goes to the next command that can be chosen, down for 1 and up for -1, and round the ends.
func (m *menuBar) moveMark(direction int) {
	at, count := m.marked, len(m.rows)
	if at < 0 && direction < 0 {
		at = 0
	}
	for range count {
		if at = (at + direction + count) % count; m.rows[at] != nil {
			m.mark(at)
			return
		}
	}
}

// MinSize is nothing, so that a menu never makes the window grow.
func (m *menuBar) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.Size{} }

// Layout hangs the drop-down below its title.
func (m *menuBar) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	m.shield.Resize(size)
	if m.isOpen() {
		m.sheet.Resize(m.sheet.MinSize())
		left := fyne.CurrentApp().Driver().AbsolutePositionForObject(m.titles[m.shown]).X
		m.sheet.Move(fyne.NewPos(max(0, min(left, size.Width-m.sheet.Size().Width)), 0))
	}
}
