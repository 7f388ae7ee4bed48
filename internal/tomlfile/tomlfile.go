// Package tomlfile reads versioned TOML files that people edit: keys in any letter
// case, no value dropped in silence, and a line number with every complaint.
package tomlfile

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"stagewright/internal/textfile"
)

// Table is a TOML table. Its methods take and return keys in lower case.
type Table struct {
	meta    *toml.MetaData
	entries map[string]toml.Primitive
}

// Parse reads a file whose key "format" is at most newest.
func Parse(text string, newest int) (*Table, error) {
	if err := checkNesting(text); err != nil {
		return nil, err
	}
	var entries map[string]toml.Primitive
	meta, err := toml.Decode(capitalBinary.ReplaceAllString(text, "${1}0b"), &entries)
	if syntax, is := errors.AsType[toml.ParseError](err); is {
		return nil, fmt.Errorf("line %d: %s", syntax.Position.Line, textfile.OneLine(syntax.Message))
	} else if err != nil {
		return nil, err
	}
	root, err := fold(&meta, entries)
	if err != nil {
		return nil, err
	}
	if !root.Has("format") {
		return nil, errors.New(`it has no format version; a Stagewright file starts with a line like "format = 1"`)
	}
	switch version, _ := root.value("format").(int64); {
	case version < 1:
		return nil, root.Errorf("format", "format must be a whole number from 1 up")
	case version > int64(newest):
		return nil, root.Errorf("format", "it has format %d, and this Stagewright reads up to format %d; %w", version, newest, errNewer)
	}
	return root, nil
}

// Frame is the comments that start and end a file which we write. A file that has the
// first must have the last: any shorter part of a TOML file is valid TOML, with
// "PVEL = 503" for "PVEL = 503316".
type Frame struct{ First, Last string }

// Parse is the function of that name, and also refuses a file that is cut off.
func (f Frame) Parse(text string, newest int) (*Table, error) {
	root, err := Parse(text, newest)
	lower := strings.ToLower(text)
	if !errors.Is(err, errNewer) && strings.Contains(lower, strings.ToLower(f.First)) && !strings.Contains(lower, strings.ToLower(f.Last)) {
		return nil, fmt.Errorf("line %d: the file looks cut off, since its last line %q is missing; use a whole copy, or add that line if nothing is lost",
			textfile.LastLine(text), f.Last)
	}
	return root, err
}

var errNewer = errors.New("use a newer Stagewright")

// capitalBinary is the one place where TOML itself minds the letter case of our files.
var capitalBinary = regexp.MustCompile(`(?m)^([ \t]*\w+[ \t]*=[ \t]*)0B`)

// plainString is a line whose dots and brackets are all inside one string.
var plainString = regexp.MustCompile(`^\w+ *= *"([^"\\]|\\.)*"\s*$`)

// checkNesting keeps absurd nesting from the parser, whose cost grows with its square.
func checkNesting(text string) error {
	const mostBrackets, mostDots = 500, 100
	brackets, number := 0, 0
	for line := range strings.Lines(text) {
		number++
		if strings.HasPrefix(strings.TrimSpace(line), "#") && !strings.ContainsAny(line, `"'`) {
			continue
		}
		if plainString.MatchString(line) {
			continue
		}
		brackets += strings.Count(line, "[") + strings.Count(line, "{")
		if brackets > mostBrackets || strings.Count(line, ".") > mostDots {
			return fmt.Errorf("line %d: it is nested far deeper than any Stagewright file", number)
		}
	}
	return nil
}

func fold(meta *toml.MetaData, entries map[string]toml.Primitive) (*Table, error) {
	t := &Table{meta: meta, entries: make(map[string]toml.Primitive, len(entries))}
	for _, spelling := range slices.Sorted(maps.Keys(entries)) {
		key := strings.ToLower(spelling)
		if t.Has(key) {
			first, second := t.Line(key), lineOf(meta, entries[spelling])
			return nil, fmt.Errorf("line %d: %s is given twice, first in line %d; remove one", max(first, second), textfile.OneLine(spelling), min(first, second))
		}
		t.entries[key] = entries[spelling]
	}
	return t, nil
}

// Keys returns the keys, sorted.
func (t *Table) Keys() []string { return slices.Sorted(maps.Keys(t.entries)) }

// Has reports whether the key is there.
func (t *Table) Has(key string) bool {
	_, has := t.entries[key]
	return has
}

// Only refuses any other key.
func (t *Table) Only(known ...string) error {
	for _, key := range t.Keys() {
		if !slices.Contains(known, key) {
			return t.Errorf(key, "%q is not a key here; use %s", textfile.OneLine(key), strings.Join(known, ", "))
		}
	}
	return nil
}

func (t *Table) value(key string) (value any) {
	if t.Has(key) {
		_ = t.meta.PrimitiveDecode(t.entries[key], &value) // anything decodes into any
	}
	return value
}

// Table returns the table under key. A missing one is empty.
func (t *Table) Table(key string) (*Table, error) {
	var entries map[string]toml.Primitive
	if t.Has(key) {
		if _, isTable := t.value(key).(map[string]any); !isTable {
			return nil, t.Errorf(key, "%s must be a heading in square brackets, not a value", textfile.OneLine(key))
		}
		if err := t.meta.PrimitiveDecode(t.entries[key], &entries); err != nil {
			return nil, err
		}
	}
	return fold(t.meta, entries)
}

// Text returns a string or a number as text, and "" for a missing key.
func (t *Table) Text(key string) (string, error) {
	text, err := t.Prose(key)
	return textfile.OneLine(text), err
}

// Prose is Text without its bound on the length.
func (t *Table) Prose(key string) (string, error) {
	switch value := t.value(key).(type) {
	case nil:
		return "", nil
	case string:
		return textfile.Printable(value), nil
	case int64:
		return strconv.FormatInt(value, 10), nil
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64), nil
	}
	return "", t.Errorf(key, "%s must be a number or a text in quotes", textfile.OneLine(key))
}

// IsFloat reports whether the value is written with a point or an exponent.
func (t *Table) IsFloat(key string) bool {
	_, is := t.value(key).(float64)
	return is
}

// Errorf returns an error that starts with the key's line.
func (t *Table) Errorf(key, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if line := t.Line(key); line > 0 {
		return fmt.Errorf("line %d: %w", line, err)
	}
	return err
}

// Line returns the key's line, or 0. It takes time in proportion to the file's size.
func (t *Table) Line(key string) int {
	if !t.Has(key) {
		return 0
	}
	return lineOf(t.meta, t.entries[key])
}

// unreadable fails to decode: the library tells a key's position only in an error.
type unreadable struct{}

func (*unreadable) UnmarshalTOML(any) error { return errors.ErrUnsupported }

func lineOf(meta *toml.MetaData, value toml.Primitive) int {
	located, _ := errors.AsType[toml.ParseError](meta.PrimitiveDecode(value, &unreadable{}))
	return located.Position.Line
}

// Quote returns text as a TOML string on one line.
func Quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(textfile.Printable(text)) + `"`
}
