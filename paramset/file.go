package paramset

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"stagewright/device"
	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
)

// ErrSourceUnknown says that a file doesn't name its controller, and none was given.
var ErrSourceUnknown = errors.New("an OWISoft file doesn't say which controller it is from, and a wrong guess would halve or double the current")

var looksLikeOurs = regexp.MustCompile(`(?im)^\s*("?(format|model)"?\s*=|\[\s*axis\.|# Stagewright parameter set)`)

// ReadFile reads a Stagewright parameter set or an OWISoft text export, whatever
// its name and encoding. source is the controller it is from, or nil to go by the
// file. It checks the syntax; Set.Validate and Bench.PlanImport check the values.
func ReadFile(path string, source device.Model) (*Set, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, err)
	}
	set, err := Parse(text, source)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	set.path = path
	return set, nil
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
	if err == nil && source != nil && source != set.Model {
		err = fmt.Errorf("the file is from a %s, not from a %s; leave the source out", set.Model.Name(), source.Name())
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
