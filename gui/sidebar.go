package gui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
)

// pageID names a page.
type pageID int

// The pages.
const (
	connectTab pageID = iota
	setupTab
	moveTab
	parametersTab
	compareTab
	fileTab
	catalogTab
	backupsTab
	switchesTab
	toolsTab
	tuneTab
	sequencesTab
	scopeTab
	functionsTab
	signalsTab
	terminalTab
	togetherTab
	pathTab
	programsTab
	positionsTab
)

// stepIcon is a step response.
var stepIcon = theme.NewThemedResource(fyne.NewStaticResource("step.svg", []byte(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">`+
	`<path d="M2 19h3.2L9 4h2.4l3 6.5L16.6 8H22v2.2h-4.4L13.8 14.5 10.4 7.4 6.9 21.2H2z"/></svg>`)))

// pageKind is one line of the sidebar.
type pageKind struct {
	id      pageID
	icon    fyne.Resource
	label   string
	build   func() page
	perAxis bool // each axis has a page of its own
}

func (w *window) pageKinds() []pageKind {
	setup := pageKind{setupTab, theme.ContentAddIcon(), tr("Set up"), w.newSetupPage, true}
	compare := pageKind{compareTab, theme.ContentCopyIcon(), tr("Compare"), w.newComparePage, false}
	file := pageKind{fileTab, theme.DocumentIcon(), tr("File"), w.newDocumentPage, false}
	catalog := pageKind{catalogTab, theme.ListIcon(), tr("Catalog"), w.newCatalogPage, false}
	if !w.entered() {
		return []pageKind{{connectTab, theme.ComputerIcon(), tr("Connect"), func() page { return w.connectPage }, false}, setup, file, compare, catalog, w.switchesKind()}
	}
	kinds := []pageKind{
		setup,
		{moveTab, theme.MediaFastForwardIcon(), tr("Move"), w.newMovePage, true},
		{parametersTab, theme.SettingsIcon(), tr("Parameters"), w.newParametersPage, true},
		{backupsTab, theme.DocumentSaveIcon(), tr("Backups"), w.newBackupsPage, true},
		compare, file, catalog,
		{toolsTab, theme.MoreHorizontalIcon(), tr("Tools"), w.newToolsPage, false},
	}
	if _, has := w.session.Controller.(device.Servo); has {
		kinds = slices.Insert(kinds, 3, pageKind{tuneTab, stepIcon, tr("Tune"), w.newTunePage, true})
	}
	return kinds
}

// sidebar lists the axes with their live state, and the pages. Without a controller it has the pages that need none.
type sidebar struct {
	w       *window
	content fyne.CanvasObject
	axes    []axisTile
	kinds   map[pageID]pageKind
	tabs    map[pageID]*tile
	tab     pageID
	pages   map[pageKey]page // built when first shown
}

type pageKey struct {
	tab  pageID
	axis device.Axis
}

type axisTile struct {
	*tile
	axis                   device.Axis
	stage, position, state *text
}

// showSidebar builds the sidebar for the session, or for having none, and goes to a page.
func (w *window) showSidebar(first pageID) {
	b := &sidebar{w: w, kinds: map[pageID]pageKind{}, tabs: map[pageID]*tile{}, pages: map[pageKey]page{}}
	var items []fyne.CanvasObject
	if w.entered() {
		for _, axis := range w.session.axes() {
			b.axes = append(b.axes, b.newAxisTile(axis))
			items = append(items, b.axes[len(b.axes)-1].tile)
		}
		for _, tool := range w.tools() {
			b.kinds[tool.id] = tool.pageKind
		}
		items = append(items, padded(gapSmall, gapSmall, rule()))
	}
	for _, kind := range w.pageKinds() {
		b.kinds[kind.id], b.tabs[kind.id] = kind, w.iconTile(kind.icon, kind.label, func() { w.leavePanel(func() { b.goTo(kind.id) }) })
		items = append(items, b.tabs[kind.id])
	}
	b.content = sideBySide(0, fixed(200, bar(container.NewVScroll(padded(gapSmall+2, gapSmall+2, column(1, items...))))), rule())
	w.sidebar = b
	w.side.put(b.content)
	b.goTo(first)
}

// mostTallTiles is how many axes fit above the pages with their stages' names. More get one line each.
const mostTallTiles = 3

func (b *sidebar) newAxisTile(axis device.Axis) axisTile {
	t := axisTile{axis: axis, stage: caption("").untranslated().shortened(), position: newText("").shortened(), state: caption("").bold()}
	name := newText(axisName(axis)).bold()
	content := padded(gap-2, gapSmall, column(0, row(gapSmall, grow(name), t.state), t.stage, t.position))
	if len(b.w.session.axes()) > mostTallTiles {
		name.content = tr("%d", axis)
		content = padded(gap-2, gapSmall-2, row(gapSmall+2, name, grow(t.position.sized(sizeBody-1)), t.state))
	}
	t.tile = b.w.tile(content, func() {
		b.w.leavePanel(func() {
			b.w.letGo()
			b.w.session.selected = axis
			b.goTo(b.tab)
		})
	})
	t.label = name
	return t
}

// goTo shows a page for the selected axis, and returns it.
func (b *sidebar) goTo(tab pageID) page {
	b.tab = tab
	key := pageKey{tab: tab}
	if b.kinds[tab].perAxis && b.w.entered() {
		key.axis = b.w.session.selected
	}
	if b.pages[key] == nil {
		b.pages[key] = b.kinds[tab].build()
	}
	b.w.show(b.pages[key])
	return b.pages[key]
}

// rebind tells the pages that hold something of one connection that there is a new one.
func (b *sidebar) rebind() {
	for _, p := range b.pages {
		if bound, is := p.(interface{ rebind() }); is {
			bound.rebind()
		}
	}
}

func (b *sidebar) update() {
	s := b.w.session
	for _, t := range b.axes {
		scope := s.scopes[t.axis]
		t.choose(t.axis == s.selected)
		t.stage.set(stageName(scope.view))
		t.position.setIn(scope.view.PositionText(scope.status.Position), s.liveInk())
		t.state.setIn(s.stateOf(scope))
	}
	for id, tab := range b.tabs {
		tab.choose(id == b.tab || id == toolsTab && b.tabs[b.tab] == nil)
	}
}

// liveInk greys what is out of date.
func (s *session) liveInk() fyne.ThemeColorName {
	if s.lost != nil {
		return inkMuted
	}
	return inkPlain
}

// stateOf returns an axis's state in a word, and its colour.
func (s *session) stateOf(axis *scope) (string, fyne.ThemeColorName) {
	state, ink := axis.status.State, inkMuted
	switch {
	case s.lost != nil:
		return tr("Stale"), inkCaution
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
