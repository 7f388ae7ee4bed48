package gui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/paramset"
)

// stageGroup is the tab of the mechanics, which the table doesn't hold.
const stageGroup = "Stage"

// parametersPage edits one axis and the controller's own settings. It is built from the table.
type parametersPage struct {
	w      *window
	s      *sheet
	axis   device.Axis
	object fyne.CanvasObject

	table  device.Table
	groups []string
	tabs   map[string]*tile
	group  string
	search *entry
	body   slot
	hidden *text

	promise  string
	setStage func(catalog.Stage)

	rows     map[*device.Parameter]*parameterRow // built when first shown
	shown    []*device.Parameter
	revision int // of the sheet when the rows were last filled
}

func (w *window) newParametersPage() page {
	axis := w.session.selected
	return w.newEditor(&w.session.sheet, axis, title(tr("Parameters of axis %d", axis)), tr("Edits change nothing until you have reviewed and written them."),
		func(stage catalog.Stage) { w.setStage(axis, stage) })
}

// newEditor takes the page's title, what to say of edits, and what becomes of a stage that is typed in.
func (w *window) newEditor(s *sheet, axis device.Axis, name fyne.CanvasObject, promise string, setStage func(catalog.Stage)) *parametersPage {
	p := &parametersPage{
		w: w, s: s, axis: axis, search: w.entry(tr("Search by name, command or purpose")), body: newSlot(), hidden: caption("").shortened(),
		tabs: map[string]*tile{}, rows: map[*device.Parameter]*parameterRow{}, promise: promise, setStage: setStage,
	}
	table := s.model.Table().Stored(device.Global)
	if axis != device.Global {
		p.groups, table = []string{stageGroup}, slices.Concat(s.model.Table().Stored(axis), table)
	}
	for _, row := range table {
		scope := p.scopeOf(row)
		if scope == nil {
			continue
		}
		if _, held := scope.view.Values[row.Name]; !held && scope.edits[row.Name] == "" {
			continue // this firmware lacks it, or this file
		}
		p.table = append(p.table, row)
		if !slices.Contains(p.groups, row.Group) {
			p.groups = append(p.groups, row.Group)
		}
	}
	var tabs []fyne.CanvasObject
	for _, group := range p.groups {
		p.tabs[group] = w.tab(translate(group), func() { p.showGroup(group) })
		tabs = append(tabs, p.tabs[group])
	}
	p.search.OnChanged = func(string) { p.fill(true) }
	p.object = column(gapSmall+2,
		row(gap, grow(name), fixed(320, p.search)),
		row(2, tabs...),
		grow(p.body.Container),
		p.hidden)
	if len(p.table) > 0 {
		p.group = p.table[0].Group
	} else if len(p.groups) > 0 {
		p.group = stageGroup
	}
	p.fill(true)
	return p
}

func (p *parametersPage) scopeOf(row *device.Parameter) *scope {
	if row.Global {
		return p.s.scopes[device.Global]
	}
	return p.s.scopes[p.axis]
}

func (p *parametersPage) showGroup(group string) {
	p.group = group
	if p.search.Text != "" {
		p.search.SetText("") // which fills the page
		return
	}
	p.fill(true)
}

func (p *parametersPage) content() fyne.CanvasObject { return p.object }

func (p *parametersPage) update() {
	if p.revision != p.s.revision {
		p.fill(false)
	}
}

// wanted reports whether a row belongs to the tab, or has every word of the search.
func (p *parametersPage) wanted(row *device.Parameter) bool {
	words := strings.Fields(strings.ToLower(p.search.Text))
	if len(words) == 0 {
		return row.Group == p.group
	}
	about := strings.ToLower(strings.Join([]string{row.Name, translate(row.Label), translate(row.Help), translate(row.Group)}, " "))
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(about, word) })
}

// fill shows the wanted rows with their values. It keeps the list, and so the
// focus and the scroll position, unless anew is set or other rows are due.
func (p *parametersPage) fill(anew bool) {
	p.revision = p.s.revision
	previews, problems := map[*scope]paramset.View{}, map[*scope]map[string]string{}
	for _, scope := range []*scope{p.s.scopes[p.axis], p.s.scopes[device.Global]} {
		if scope != nil {
			previews[scope], problems[scope] = scope.preview()
		}
	}
	motor := previews[p.s.scopes[p.axis]].Motor()
	shown, hidden := p.sort(motor)
	p.hidden.set(p.hiddenText(hidden, motor))
	for _, row := range shown {
		scope := p.scopeOf(row)
		if p.rows[row] == nil {
			p.rows[row] = p.w.newParameterRow(row, p.s, scope)
		}
		p.rows[row].fill(previews[scope], problems[scope][row.Name], motor)
	}
	switch searching := strings.TrimSpace(p.search.Text) != ""; {
	case p.group == stageGroup && !searching:
		p.body.put(p.w.stageForm(p.s.scopes[p.axis].view.Stage, tr("The stage only tells what a count is. No parameter changes with it."), p.setStage))
	case anew || !slices.Equal(shown, p.shown):
		p.body.put(p.list(shown, searching))
	}
	p.shown = shown
}

// sort splits the wanted rows by whether the motor uses them, and hides the tabs that it has no use for.
func (p *parametersPage) sort(motor device.Motor) (shown []*device.Parameter, hidden []string) {
	inUse := map[string]bool{stageGroup: true, p.group: true}
	for _, row := range p.table {
		used := row.RelevanceFor(motor) != device.Unused
		inUse[row.Group] = inUse[row.Group] || used
		switch {
		case !p.wanted(row):
		case used:
			shown = append(shown, row)
		default:
			hidden = append(hidden, row.Name)
		}
	}
	for group, tab := range p.tabs {
		setVisible(tab, inUse[group])
		tab.choose(group == p.group && strings.TrimSpace(p.search.Text) == "")
	}
	return shown, hidden
}

func (p *parametersPage) hiddenText(names []string, motor device.Motor) string {
	if len(names) == 0 {
		return p.promise
	}
	return tr("Hidden, since this %s doesn't use them: %s.", translate(motor.String()), strings.Join(names, ", "))
}

func (p *parametersPage) list(shown []*device.Parameter, withGroups bool) fyne.CanvasObject {
	if len(shown) == 0 {
		return card(column(0, paragraph(tr("No parameter that this motor uses fits. Try fewer words, or a command such as PVEL."))))
	}
	var lines []fyne.CanvasObject
	for i, parameter := range shown {
		if withGroups && (i == 0 || shown[i-1].Group != parameter.Group) {
			lines = append(lines, padded(0, gapSmall-2, heading(translate(parameter.Group)).in(inkAccent)))
		}
		if len(lines) > 0 {
			lines = append(lines, rule())
		}
		lines = append(lines, p.rows[parameter].object)
	}
	return scrollingCard(column(gapSmall, lines...))
}
