package paramset

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

// ErrSourceUnknown says that a file doesn't name its controller, and none was given.
var ErrSourceUnknown = errors.New("an OWISoft file doesn't say which controller it is from, and a wrong guess would halve or double the current")

var looksLikeOurs = regexp.MustCompile(`(?im)^\s*("?(format|model)"?\s*=|\[\s*axis\.|# Stagewright parameter set)`)

// ReadFile reads a Stagewright parameter set, or OWISoft's text export or set-up, whatever
// its name and encoding. source is the controller it is from, or nil to go by the
// file. It checks the syntax; Set.Validate and Bench.PlanImport check the values.
func ReadFile(path string, source device.Model) (*Set, error) {
	data, err := textfile.ReadBytes(path)
	var set *Set
	if err == nil {
		set, err = parseBytes(data, source)
	}
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	set.path = path
	return set, nil
}

func parseBytes(data []byte, source device.Model) (*Set, error) {
	if isSetUp(data) {
		set, err := parseSetUp(data, source)
		return fromSource(set, source, err)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	return Parse(text, source)
}

// Parse is ReadFile for text with LF line ends.
func Parse(text string, source device.Model) (set *Set, err error) {
	switch {
	case strings.TrimSpace(text) == "":
		err = errors.New("the file is empty")
	case looksLikeOurs.MatchString(text):
		set, err = parseTOML(text)
	default:
		set, err = parseOWISoft(text, source)
	}
	return fromSource(set, source, err)
}

// fromSource refuses a source that the file contradicts.
func fromSource(set *Set, source device.Model, err error) (*Set, error) {
	if err == nil && source != nil && source != set.Model {
		err = fmt.Errorf("the file is from the %s, not from the %s; leave the source out", set.Model.Name(), source.Name())
	}
	if err != nil {
		return nil, fault.Input(err)
	}
	return set, nil
}

var encoders = map[string]func(*Set) ([]byte, error){
	".toml": func(s *Set) ([]byte, error) { return encodeTOML(s), nil },
	".owd":  encodeOWISoft,
}

// CheckName says whether WriteFile knows the format that path's extension picks.
func CheckName(path string) error {
	if encoders[strings.ToLower(filepath.Ext(path))] == nil {
		return fault.Inputf("%s: the extension picks the format; end the name in .toml, or in .owd for OWISoft", path)
	}
	return nil
}

// LeftOut names what the set holds and a file of that name would not.
func (s *Set) LeftOut(path string) (names []string) {
	if !strings.EqualFold(filepath.Ext(path), ".owd") {
		return s.Foreign
	}
	for _, axis := range s.Axes() {
		for _, r := range s.View(axis).Readings() {
			if !slices.Contains(owisoftOrder, r.Parameter.Name) {
				names = append(names, r.Parameter.Name)
			}
		}
		if stage := s.Sections[axis].Stage; stage != nil && (stage.Travel > 0 || stage.TopSpeed > 0) {
			names = append(names, "the stage's travel and top speed")
		}
	}
	return names
}

// WriteFile replaces the file at path atomically: .toml is our format, .owd OWISoft's.
func (s *Set) WriteFile(path string) error {
	if err := CheckName(path); err != nil {
		return err
	}
	data, err := encoders[strings.ToLower(filepath.Ext(path))](s)
	if err == nil {
		err = atomicfile.Write(path, data)
	}
	return fault.Input(err)
}
