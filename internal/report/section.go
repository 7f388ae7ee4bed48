package report

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
	"stagewright/paramset"
)

// section is one axis, or what belongs to the whole controller.
type section struct {
	Title, Stage string
	Mechanics    []fact
	Remark       string
	RawHeading   string
	Groups       []group
	Footnote     string
	Sequences    *sequences
	Step         *stepFigure
	Switches     *switchFigures
}

type group struct {
	Name       string
	Parameters []parameter
}

type parameter struct {
	Label, Name, Raw string
	Value            string // Raw again, if that says it all
	Number           bool   // Value stays on one line
	Unread           bool   // it was sent, and cannot be read
}

type sequences struct {
	Title string
	Held  []fact
	Empty string
}

func (w writer) section(axis device.Axis) (s section, err error) {
	view := w.Set.View(axis)
	s = section{Title: w.l.Text("Whole controller"), RawHeading: w.l.Text("Raw value"), Groups: w.groups(view)}
	if axis != device.Global {
		s.Title, s.Stage = w.l.Format("Axis %d", int(axis)), w.stageName(view)
		s.Mechanics, s.Sequences, s.Step = w.mechanics(view), w.sequences(view.Sequences), w.stepFigure(axis, view)
		if view.Stage == nil {
			s.Remark = w.l.Text("No stage is known for this axis, so lengths are in counts.")
		}
	}
	if slices.ContainsFunc(view.Readings(), func(r paramset.Reading) bool { return r.Parameter.Role == device.Remembered }) {
		s.Footnote = w.l.Text("Sent, not readable: the controller cannot report it. This is the value that Stagewright keeps and sends; another program may have sent another.")
	}
	s.Switches, err = w.switchFigures(axis)
	return s, err
}

func (w writer) stageName(view paramset.View) string {
	switch {
	case view.Stage == nil:
		return w.l.Text("No stage")
	case view.Stage.Name == "":
		return w.l.Text("Unnamed stage")
	}
	return textfile.Printable(view.Stage.Name)
}

func (w writer) mechanics(view paramset.View) []fact {
	stage := view.Stage
	if stage == nil {
		return nil
	}
	kind := w.l.Text("Linear")
	if stage.Kind == catalog.Rotary {
		kind = w.l.Text("Rotary")
	}
	amount := func(number, unit string) string { return w.l.Text(units.Join(number, unit)) }
	facts := []fact{
		{w.l.Text("Kind"), kind},
		{w.l.Text("Travel per turn"), amount(stage.Pitch.String(), stage.Unit())},
		{w.l.Text("Gear ratio"), amount(stage.Gear.String(), "")},
		{w.l.Text("Steps per motor turn"), strconv.FormatInt(stage.Steps, 10)},
	}
	if unit, counts := view.Unit(); unit == stage.Unit() {
		facts = append(facts, fact{w.l.Text("One count"), w.l.Text(units.Fine(1/counts, unit))})
	}
	if stage.Travel > 0 {
		facts = append(facts, fact{w.l.Text("Travel"), amount(units.Decimals(stage.Travel, 6), stage.Unit())})
	}
	if stage.TopSpeed > 0 {
		facts = append(facts, fact{w.l.Text("Top speed"), amount(units.Number(stage.TopSpeed), stage.Unit()+"/s")})
	}
	return facts
}

// shown reports whether the view holds p, and its motor has a use for it.
func shown(view paramset.View, p *device.Parameter) bool {
	_, held := view.Values[p.Name]
	return held && p.RelevanceFor(view.Motor()) != device.Unused
}

func (w writer) groups(view paramset.View) (groups []group) {
	for _, reading := range view.Readings() {
		if !shown(view, reading.Parameter) {
			continue
		}
		name := w.l.Text(reading.Parameter.Group)
		i := slices.IndexFunc(groups, func(g group) bool { return g.Name == name })
		if i < 0 {
			i, groups = len(groups), append(groups, group{Name: name})
		}
		groups[i].Parameters = append(groups[i].Parameters, w.parameter(reading))
	}
	return groups
}

func (w writer) parameter(r paramset.Reading) parameter {
	p := parameter{
		Label: w.l.Text(r.Parameter.Label), Name: r.Parameter.Name, Raw: r.RawText, Value: r.RawText,
		Number: r.Unit != "", Unread: r.Parameter.Role == device.Remembered,
	}
	if r.Text != r.RawText {
		p.Value = w.l.Text(r.Text)
	}
	if sequencer, is := w.Set.Model.(device.Sequencer); is && sequencer.SequenceRules().PowerUp == p.Name {
		switch rules := sequencer.SequenceRules(); {
		case !rules.Chosen(r.Raw):
			p.Value = w.l.Text("not known")
		case r.Raw == rules.NoPowerUp:
			p.Value = w.l.Text("none")
		}
	}
	return p
}

// headline is the value where it stands without its raw one.
func (p parameter) headline() string {
	text := p.Value
	if text == p.Raw {
		text = p.Name + "=" + p.Raw
	}
	if p.Unread {
		text += " †"
	}
	return text
}

// sequences returns nil for a controller that has none.
func (w writer) sequences(held device.Sequences) *sequences {
	if len(held) == 0 {
		return nil
	}
	s := &sequences{Title: w.l.Text("Stored sequences")}
	var empty []string
	for _, number := range slices.Sorted(maps.Keys(held)) {
		if held[number] == "" {
			empty = append(empty, strconv.Itoa(number))
		} else {
			s.Held = append(s.Held, fact{w.l.Format("Sequence %d", number), textfile.Printable(held[number])})
		}
	}
	if len(empty) > 0 {
		s.Empty = w.l.Format("Empty sequences: %s.", strings.Join(empty, ", "))
	}
	return s
}

// RawLetters returns the length of the longest raw value with its name, so that all groups give it the same room.
func (s section) RawLetters() (longest int) {
	for _, g := range s.Groups {
		for _, p := range g.Parameters {
			longest = max(longest, len(p.Name+"="+p.Raw))
		}
	}
	return longest
}
