package dip

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"stagewright/internal/fault"
	"stagewright/internal/units"
)

// State is the positions of a board's parts, of which some may be undecided.
// It comes from Board.Factory or Board.Read, and never changes.
type State struct {
	board   *Board
	at      map[string]string // by part
	assumed map[place]bool    // nobody chose it, and the manual names no factory setting
	notes   map[place]string  // how a current became a position, by the setting's first place
}

// Factory returns the board as delivered. Where the manual doesn't tell, a jumper
// is undecided, and a switch has a harmless position that its Reading calls Assumed.
func (b *Board) Factory() State {
	s := State{board: b}.clone()
	for _, p := range b.parts() {
		if p.kind == bank {
			s.at[p.name] = strings.Repeat("0", p.count)
		}
	}
	for _, setting := range b.rows() {
		if c, has := setting.choice(cmp.Or(setting.Factory, setting.standIn)); has {
			s.put(setting, c)
			s.assumed[setting.places[0]] = setting.Factory == ""
		}
	}
	return s
}

// Read returns a state with only these parts decided, such as {"SW1": "01001001"}.
func (b *Board) Read(positions map[string]string) (State, error) {
	return State{board: b}.Move(positions)
}

// Move returns the state with parts at other positions, also forbidden ones.
func (s State) Move(positions map[string]string) (State, error) {
	next, moved := s.clone(), map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(positions)) {
		p, err := s.board.part(name)
		if err != nil {
			return s, err
		}
		if moved[p.name] {
			return s, fault.Inputf("%s is given twice; give it once", p.name)
		}
		moved[p.name] = true
		if next.at[p.name], err = p.parse(positions[name]); err != nil {
			return s, err
		}
	}
	for _, setting := range s.board.rows() {
		if slices.ContainsFunc(setting.places, func(at place) bool { return s.position(at) != next.position(at) }) {
			next.forget(setting)
		}
	}
	return next, nil
}

// Set returns the state with other settings, such as {"baud": "19200", "current": "1.2A"}.
// A current is rounded down, and refused above the drive's maximum.
func (s State) Set(settings map[string]string) (State, error) {
	next, givenAs := s.clone(), map[place]string{}
	var needs []need
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		setting, err := s.board.setting(key)
		if err != nil {
			return s, err
		}
		first := setting.places[0]
		if other, taken := givenAs[first]; taken {
			return s, fault.Inputf("%s and %s set the same switches; give one of them", other, key)
		}
		c, note, err := setting.parse(settings[key])
		if err != nil {
			return s, fault.Inputf("%s=%s: %w", key, settings[key], err)
		}
		next.put(setting, c)
		givenAs[first], next.notes[first], needs = key, note, append(needs, c.needs...)
	}
	for _, n := range needs {
		if setting, _ := s.board.setting(n.key); givenAs[setting.places[0]] == "" && next.lacks(n) {
			c, _ := setting.choice(n.values[0])
			next.put(setting, c)
		}
	}
	return next, nil
}

// Banks returns the decided DIP banks and rotary switches by name.
func (s State) Banks() map[string]string { return s.positions(true) }

// Jumpers returns the decided jumpers and potentiometers by name. A position that
// only a missing figure of the manual showed is "unknown".
func (s State) Jumpers() map[string]string { return s.positions(false) }

// String lists the decided parts, one to a line, with each switch of a bank spelled out.
func (s State) String() string {
	positions, width := s.Banks(), 0
	maps.Copy(positions, s.Jumpers())
	for name := range positions {
		width = max(width, len(name))
	}
	var text strings.Builder
	for _, p := range s.board.parts() {
		position, decided := positions[p.name]
		if !decided {
			continue
		}
		spelled := ""
		for index := range p.count {
			spelled += fmt.Sprintf("  %d:%-3s", p.first+index, onOff[position[index:index+1]])
		}
		text.WriteString(strings.TrimSpace(fmt.Sprintf("%-*s  %-8s%s", width, p.name, position, spelled)) + "\n")
	}
	return text.String()
}

var onOff = map[string]string{"0": "OFF", "1": "ON"}

func (s State) positions(ofSwitches bool) map[string]string {
	positions := map[string]string{}
	for _, p := range s.board.parts() {
		if position := s.at[p.name]; position != "" && ofSwitches == (p.kind == bank || p.kind == rotary) {
			if slices.Contains(p.lost, position) {
				position = "unknown"
			}
			positions[p.name] = position
		}
	}
	return positions
}

func (s State) clone() State {
	next := State{s.board, map[string]string{}, map[place]bool{}, map[place]string{}}
	maps.Copy(next.at, s.at)
	maps.Copy(next.assumed, s.assumed)
	maps.Copy(next.notes, s.notes)
	return next
}

// position is "" for an undecided place.
func (s State) position(at place) string {
	position := s.at[at.part]
	if at.index == entire || position == "" {
		return position
	}
	return position[at.index : at.index+1]
}

func (s State) put(setting Setting, c Choice) {
	s.forget(setting)
	for i, at := range setting.places {
		if at.index == entire {
			s.at[at.part] = c.at[i]
			continue
		}
		p, _ := s.board.part(at.part)
		digits := cmp.Or(s.at[at.part], strings.Repeat("0", p.count))
		s.at[at.part] = digits[:at.index] + c.at[i] + digits[at.index+1:]
	}
}

func (s State) forget(setting Setting) {
	delete(s.assumed, setting.places[0])
	delete(s.notes, setting.places[0])
}

func (s Setting) choice(value string) (Choice, bool) {
	for _, c := range s.Choices {
		if c.Value == value {
			return c, true
		}
	}
	return Choice{}, false
}

// parse returns the choice that a typed value means, and a remark on it.
func (s Setting) parse(typed string) (c Choice, note string, err error) {
	var values []string
	for _, c := range s.Choices {
		if plain(c.Value) == plain(typed) {
			return c, "", nil
		}
		values = append(values, c.Value)
	}
	const mostListed = 8
	amount, err := units.Parse(typed)
	isCurrent := err == nil && amount.PerSecond == 0 && amount.Value >= 0 && (amount.Dimension == units.Bare || amount.Dimension == units.Current)
	switch {
	case s.TakesAmperes() && isCurrent:
		value, note, err := s.fromAmperes(units.Tidy(amount.Value))
		c, _ = s.choice(value)
		return c, note, err
	case s.TakesAmperes() && len(values) > mostListed:
		return c, "", errors.New("give a current such as 1.2A")
	case s.TakesAmperes():
		values = append(values, "a current such as 1.2A")
	case len(values) > mostListed:
		return c, "", fmt.Errorf("choose %s to %s", values[0], values[len(values)-1])
	}
	return c, "", fmt.Errorf("choose %s", either(values))
}

// plain lets "RS-232" pass for "rs232" and "pm60" for "PM-60". A number is left alone.
func plain(value string) string {
	value = strings.ToLower(strings.TrimSpace(value))
	if value == "" || value[0] < 'a' {
		return value
	}
	return strings.NewReplacer("-", "", " ", "").Replace(value)
}
