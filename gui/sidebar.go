package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
)

// The pages of a connected controller.
const (
	moveTab = iota
	parametersTab
	backupsTab
)

// sidebar lists the axes with their live state, and the pages.
type sidebar struct {
	w       *window
	content fyne.CanvasObject
	axes    []axisTile
	tabs    []*tile
	tab     int
	pages   map[pageKey]page // built when first shown
}

type pageKey struct {
	tab  int
	axis device.Axis
}

type axisTile struct {
	*tile
	axis                   device.Axis
	stage, position, state *text
}

func (w *window) newSidebar() *sidebar {
	b := &sidebar{w: w, pages: map[pageKey]page{}}
	var items []fyne.CanvasObject
	for _, axis := range w.session.axes() {
		t := axisTile{axis: axis, stage: caption("").shortened(), position: newText("").shortened(), state: caption("").bold()}
		name := newText(axisName(axis)).bold()
		t.tile = w.tile(padded(gap-2, gapSmall+2, column(1, row(gapSmall, grow(name), t.state), t.stage, t.position)), func() {
			w.letGo()
			w.session.selected = axis
			b.goTo(b.tab)
		})
		t.label = name
		b.axes, items = append(b.axes, t), append(items, t.tile)
	}
	b.tabs = []*tile{
		moveTab:       w.iconTile(theme.MediaFastForwardIcon(), tr("Move"), func() { b.goTo(moveTab) }),
		parametersTab: w.iconTile(theme.SettingsIcon(), tr("Parameters"), func() { b.goTo(parametersTab) }),
		backupsTab:    w.iconTile(theme.DocumentSaveIcon(), tr("Backups"), func() { b.goTo(backupsTab) }),
	}
	items = append(items, padded(gapSmall, gapSmall, rule()))
	for _, tab := range b.tabs {
		items = append(items, tab)
	}
	b.content = sideBySide(0, fixed(200, bar(padded(gapSmall+2, gap, column(2, items...)))), rule())
	return b
}

// goTo shows a page for the selected axis.
func (b *sidebar) goTo(tab int) {
	b.tab = tab
	key := pageKey{tab, b.w.session.selected}
	if b.pages[key] == nil {
		b.pages[key] = []func() page{moveTab: b.w.newMovePage, parametersTab: b.w.newParametersPage, backupsTab: b.w.newBackupsPage}[tab]()
	}
	b.w.show(b.pages[key])
}

func (b *sidebar) update() {
	s := b.w.session
	for _, t := range b.axes {
		scope := s.scopes[t.axis]
		t.choose(t.axis == s.selected)
		t.stage.set(stageName(scope.view))
		t.position.set(scope.view.PositionText(scope.status.Position))
		t.state.setIn(s.stateOf(scope))
	}
	for i, tab := range b.tabs {
		tab.choose(i == b.tab)
	}
}

// stateOf returns an axis's state in a word, and its colour.
func (s *session) stateOf(axis *scope) (string, fyne.ThemeColorName) {
	state, ink := axis.status.State, inkMuted
	switch {
	case s.lost != nil:
		return tr("Unknown"), inkMuted
	case state == device.Ready:
		ink = inkGood
	case state == device.AtLimit:
		ink = inkCaution
	case state == device.Fault:
		ink = inkFault
	case state.InMotion():
		ink = inkAccent
	}
	return stateName(state), ink
}
