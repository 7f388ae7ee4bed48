package gui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/paramset"
)

// stageGroup is the tab of the mechanics, which the table doesn't hold.
const stageGroup = "Stage"

// parametersPage edits one axis and the controller's own settings. It is built from the table.
type parametersPage struct {
	w      *window
	s      *session
	axis   device.Axis
	object fyne.CanvasObject

	table  device.Table
	groups []string
	tabs   map[string]*tile
	group  string
	search *entry
	body   slot
	hidden *text

	rows     map[*device.Parameter]*parameterRow // built when first shown
	shown    []*device.Parameter
	revision int // of the session when the rows were last filled
}

func (w *window) newParametersPage() page {
	s := w.session
	p := &parametersPage{
		w: w, s: s, axis: s.selected, search: w.entry(tr("Search by name, command or purpose")), body: newSlot(), hidden: caption("").shortened(),
		groups: []string{stageGroup}, tabs: map[string]*tile{}, rows: map[*device.Parameter]*parameterRow{},
	}
	table := s.Controller.Model().Table()
	for _, row := range slices.Concat(table.Stored(p.axis), table.Stored(device.Global)) {
		if _, held := p.scopeOf(row).view.Values[row.Name]; !held {
			continue // this firmware lacks it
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
		row(gap, grow(title(tr("Parameters of axis %d", p.axis))), fixed(320, p.search)),
		row(2, tabs...),
		grow(p.body.Container),
		p.hidden)
	p.showGroup(p.groups[1])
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
		previews[scope], problems[scope] = scope.preview()
	}
	motor := previews[p.s.scopes[p.axis]].Motor()
	shown, hidden := p.sort(motor)
	p.hidden.set(hiddenText(hidden, motor))
	for _, row := range shown {
		scope := p.scopeOf(row)
		if p.rows[row] == nil {
			p.rows[row] = p.w.newParameterRow(row, scope)
		}
		p.rows[row].fill(previews[scope], problems[scope][row.Name], motor)
	}
	switch searching := strings.TrimSpace(p.search.Text) != ""; {
	case p.group == stageGroup && !searching:
		p.body.put(p.w.stageForm(p.axis))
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

func hiddenText(names []string, motor device.Motor) string {
	if len(names) == 0 {
		return tr("Edits change nothing until you have reviewed and written them.")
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
