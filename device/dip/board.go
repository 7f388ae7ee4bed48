// Package dip works out the switches and jumpers of a controller, in both
// directions and without a connection.
//
// A Board is a table. Its parts are switch banks, rotary switches, jumpers and
// potentiometers, and each choice of a Setting is one row: the positions of some
// of them. A State holds positions. State.Set looks a row up by its value,
// State.Readings by its positions, and State.Draw shows them.
//
// A bank's position is a string of digits, its first switch first, 1 for ON.
// That of any other part is a word, such as "7", "1-2" or "open".
package dip

import (
	"slices"
	"strings"

	"stagewright/internal/fault"
)

// Board is all that can be set by hand on one type of controller.
type Board struct {
	ID       string // as the controller's model: "sms60"
	Name     string // "SMS 60"
	PowerOff string // when the power must be off
	Groups   []Group
}

// Group is what sits together in one place.
type Group struct {
	Name     string
	Where    string // how to find it, in the first sentence, and what the manual leaves open
	Settings []Setting

	parts   []part
	crowded bool      // its jumpers are drawn closer together
	rules   []Setting // positions that leave no choice, so they have no key
}

// Setting is one thing that the switches decide.
type Setting struct {
	Key     string // "baud"
	Label   string
	Help    string
	Choices []Choice
	Factory string // the Value as delivered; "" if the manual names none
	Fixed   bool   // the maker forbids changing it

	caption   string   // in the picture, where there is little room
	standIn   string   // the value to start with for want of Factory, since a bank has no undecided digit
	places    []place  // what it occupies
	forbidden []Choice // can be read, but not chosen
	conflict  string   // the warning for positions that match no row; "" if they are harmless

	// fromAmperes returns the Value for a current that is not negative, and a remark.
	fromAmperes func(float64) (value, note string, err error)
}

// TakesAmperes reports whether any current may be given for it, such as "1.2A".
func (s Setting) TakesAmperes() bool { return s.fromAmperes != nil }

// Choice is one row of a switch table.
type Choice struct {
	Value string // as State.Set takes it
	Label string

	at            []string // for each of the setting's places
	short         string   // in the picture, if Label is too wide
	note, warning string
	needs         []need
}

// need is what a choice asks of another setting.
type need struct {
	key     string
	values  []string // the first is taken unless another is given
	warning string
}

// Boards returns the boards of all controllers.
func Boards() []*Board { return []*Board{ps35(), ps30(), sms60(), mx4q(), pwx()} }

// Find returns the board of a model.
func Find(id string) (*Board, error) {
	var known []string
	for _, b := range Boards() {
		if strings.EqualFold(b.ID, id) {
			return b, nil
		}
		known = append(known, b.ID)
	}
	return nil, fault.Inputf("there is no model %q; choose %s", id, either(known))
}

func (g Group) rows() []Setting { return slices.Concat(g.Settings, g.rules) }

// rows returns the settings and the rules.
func (b *Board) rows() (all []Setting) {
	for _, g := range b.Groups {
		all = append(all, g.rows()...)
	}
	return all
}

func (b *Board) parts() (all []part) {
	for _, g := range b.Groups {
		all = append(all, g.parts...)
	}
	return all
}

func (b *Board) setting(key string) (Setting, error) {
	var known []string
	for _, g := range b.Groups {
		for _, s := range g.Settings {
			if strings.EqualFold(s.Key, key) {
				return s, nil
			}
			known = append(known, s.Key)
		}
	}
	return Setting{}, fault.Inputf("the %s has no setting %q; choose %s", b.Name, key, either(known))
}

// part also takes a name without its board's prefix, if only one part has it.
func (b *Board) part(name string) (part, error) {
	var known, meant []string
	var found part
	for _, p := range b.parts() {
		if strings.EqualFold(p.name, name) || strings.EqualFold(p.printed(), name) {
			found, meant = p, append(meant, p.name)
		}
		known = append(known, p.name)
	}
	switch len(meant) {
	case 0:
		return part{}, fault.Inputf("the %s has no switch or jumper %q; choose %s", b.Name, name, either(known))
	case 1:
		return found, nil
	}
	return part{}, fault.Inputf("the %s has more than one %s; choose %s", b.Name, name, either(meant))
}

func either(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
