package dip

import (
	"fmt"
	"slices"
)

// Reading is what the positions mean for one setting.
type Reading struct {
	Setting Setting
	Choice  Choice // zero if the positions contradict each other
	Assumed bool   // nobody chose it, and the manual names no factory setting
}

// Readings returns the meaning of the decided parts, in the order of the settings.
func (s State) Readings() (readings []Reading) {
	for _, setting := range s.board.rows() {
		if c, matches := s.match(setting); setting.Key != "" && (matches || s.contradicts(setting)) {
			readings = append(readings, Reading{setting, c, s.assumed[setting.places[0]]})
		}
	}
	return readings
}

// Warnings returns what is forbidden or risky about the positions.
func (s State) Warnings() (warnings []string) {
	for _, setting := range s.board.rows() {
		warnings = appendNew(warnings, s.warnings(setting)...)
	}
	return warnings
}

// Notes returns what else there is to know of the positions in these groups.
func (s State) Notes(groups ...Group) (notes []string) {
	for _, g := range groups {
		for _, setting := range g.Settings {
			c, _ := s.match(setting)
			notes = appendNew(notes, s.notes[setting.places[0]], c.note)
		}
	}
	return notes
}

// Differences tells which DIP switches of the live state must be moved to reach s.
// Free switches don't count.
func (s State) Differences(live State) (differences []string) {
	for _, p := range s.board.parts() {
		for index := range p.count {
			if at := (place{p.name, index}); s.differs(live, at) {
				differences = append(differences, fmt.Sprintf("%s is %s and should be %s.", p.switchName(index), onOff[live.position(at)], onOff[s.position(at)]))
			}
		}
	}
	return differences
}

func (s State) differs(live State, at place) bool {
	_, used := s.board.owner(at)
	return used && s.position(at) != "" && live.position(at) != "" && s.position(at) != live.position(at)
}

// owner returns the first setting or rule that occupies a place.
func (b *Board) owner(at place) (Setting, bool) {
	for _, setting := range b.rows() {
		if slices.Contains(setting.places, at) {
			return setting, true
		}
	}
	return Setting{}, false
}

func (s State) decided(setting Setting) bool {
	return slices.ContainsFunc(setting.places, func(at place) bool { return s.position(at) != "" })
}

// match returns the row that agrees with those of the setting's places that are decided.
func (s State) match(setting Setting) (Choice, bool) {
	if !s.decided(setting) {
		return Choice{}, false
	}
	for _, c := range slices.Concat(setting.Choices, setting.forbidden) {
		if slices.EqualFunc(setting.places, c.at, func(at place, wanted string) bool { return s.position(at) == "" || s.position(at) == wanted }) {
			return c, true
		}
	}
	return Choice{}, false
}

func (s State) contradicts(setting Setting) bool {
	_, matches := s.match(setting)
	return !matches && setting.conflict != "" && s.decided(setting)
}

func (s State) lacks(n need) bool {
	setting, _ := s.board.setting(n.key)
	c, matches := s.match(setting)
	return matches && !slices.Contains(n.values, c.Value)
}

func (s State) warnings(setting Setting) []string {
	if s.contradicts(setting) {
		return []string{setting.conflict}
	}
	c, matches := s.match(setting)
	warnings := appendNew(nil, c.warning)
	if factory, has := setting.choice(setting.Factory); matches && has && setting.Fixed && c.Value != factory.Value {
		p, _ := s.board.part(setting.places[0].part)
		warnings = append(warnings, fmt.Sprintf("%s (%s) must stay as the factory set it: %s.", p.printed(), setting.caption, factory.at[0]))
	}
	for _, n := range c.needs {
		if s.lacks(n) {
			warnings = appendNew(warnings, n.warning)
		}
	}
	return warnings
}

func appendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if text != "" && !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}
