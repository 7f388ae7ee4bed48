package catalog

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"stagewright/internal/atomicfile"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/internal/tomlfile"
)

const entryFormat = 1

var frame = tomlfile.Frame{First: "# Stagewright catalog entry", Last: "# End of the catalog entry"}

// sections are the file's tables: a figure stands under its origin.
var sections = []struct {
	origin Origin
	remark string
}{{Maker, "The maker's figures"}, {Lab, "One lab's settings"}, {User, "Typed in by the keeper of this entry"}}

// ErrNoEntry says that a file is something other than a catalog entry.
var ErrNoEntry = errors.New("it is not a catalog entry")

var looksLikeEntry = regexp.MustCompile(`(?im)^\s*(\[\s*(maker|lab|own)\s*\]|# Stagewright catalog entry)`)

// ReadFile reads an entry, whatever the file's name and encoding.
func ReadFile(path string) (Entry, error) {
	text, err := textfile.Read(path)
	var entry Entry
	if err == nil {
		entry, err = parse(text)
	}
	if err != nil {
		return Entry{}, fault.Inputf("%s: %w", path, err)
	}
	return entry, nil
}

func parse(text string) (Entry, error) {
	if !looksLikeEntry.MatchString(text) {
		return Entry{}, fmt.Errorf("%w, which has its figures under [maker], [lab] or [own]", ErrNoEntry)
	}
	root, err := frame.Parse(text, entryFormat)
	if err != nil {
		return Entry{}, err
	}
	if err := root.Only("format", "name", "part_number", "source", "remark", string(Maker), string(Lab), string(User)); err != nil {
		return Entry{}, err
	}
	var entry Entry
	for _, head := range entry.head() {
		if *head.text, err = root.Prose(head.key); err != nil {
			return Entry{}, err
		}
	}
	places, err := locateFigures(root)
	if err != nil {
		return Entry{}, err
	}
	for _, figure := range figures {
		if place, given := places[figure.Key]; given {
			if entry, err = place.read(entry); err != nil {
				return Entry{}, err
			}
		}
	}
	return entry, entry.Validate()
}

type headLine struct {
	key  string
	text *string
}

func (e *Entry) head() []headLine {
	return []headLine{{"name", &e.Name}, {"part_number", &e.PartNumber}, {"source", &e.Source}, {"remark", &e.Remark}}
}

// place is where a figure stands in a file.
type place struct {
	table  *tomlfile.Table
	key    string
	origin Origin
}

func (p place) read(entry Entry) (Entry, error) {
	text, err := p.table.Text(p.key)
	if err != nil {
		return entry, err
	}
	if entry, err = entry.With(p.key, text, p.origin); err != nil {
		return entry, p.table.Errorf(p.key, "%w", err)
	}
	return entry, nil
}

func locateFigures(root *tomlfile.Table) (map[string]place, error) {
	places := map[string]place{}
	for _, section := range sections {
		table, err := root.Table(string(section.origin))
		if err != nil {
			return nil, err
		}
		for _, key := range table.Keys() {
			figure, err := findFigure(key)
			if err != nil {
				return nil, table.Errorf(key, "%w", err)
			}
			if first, again := places[figure.Key]; again {
				return nil, table.Errorf(key, "%s is given twice, also in line %d; remove one", figure.Key, first.table.Line(first.key))
			}
			places[figure.Key] = place{table, key, section.origin}
		}
	}
	return places, nil
}

// WriteFile replaces the file at path atomically.
func (e Entry) WriteFile(path string) error {
	if err := e.Validate(); err != nil {
		return err
	}
	return fault.Input(atomicfile.Write(path, e.encode()))
}

func (e Entry) encode() []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s\n\nformat = %d\n", frame.First, entryFormat)
	for _, head := range e.head() {
		if *head.text != "" {
			fmt.Fprintf(&out, "%s = %s\n", head.key, tomlfile.Quote(*head.text))
		}
	}
	for _, section := range sections {
		var lines strings.Builder
		for _, figure := range figures {
			if e.Origin(figure.Key) != section.origin {
				continue
			}
			text := figure.Text(e)
			if len(figure.Choices) == 0 {
				text = figure.Shown(e)
			}
			fmt.Fprintf(&lines, "%s = %s\n", figure.Key, tomlfile.Quote(text))
		}
		if lines.Len() > 0 {
			fmt.Fprintf(&out, "\n[%s] # %s\n%s", section.origin, section.remark, &lines)
		}
	}
	fmt.Fprintf(&out, "\n%s\n", frame.Last)
	return out.Bytes()
}
